fields:
  product_type:
    codes: {FUT: future, PHY: physical, CMB: combination, OOF: option on future, OOP: option on physical, OOC: option on combination}
