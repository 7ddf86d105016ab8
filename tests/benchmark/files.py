"""Synthetic files for the benchmark, formatted by hand so that fixrec has no part in them."""

import random
import zipfile

FLAT_LAYOUT = """
format: trades
length: 80
records:
  - record: Trade
    fields:
      trade_id: {at: 1,  pic: 9(10)}
      account:  {at: 11, pic: X(12)}
      symbol:   {at: 23, pic: X(8)}
      quantity: {at: 31, pic: 9(8), sign: {at: 39}}
      price:    {at: 40, pic: 9(7)V9(4), sign: {at: 51}}
      amount:   {at: 52, pic: 9(12)V99, sign: {at: 66}}
      fee:      {at: 67, pic: 9(5)V99, sign: {at: 74}}
      venue:    {at: 75, pic: X(6)}
"""


def signed(value, width):
    return f"{abs(value):0{width}d}{'-' if value < 0 else '+'}"


def span(arrays, cme):
    """Products of 10 months and 50 strikes. Each value is drawn afresh, over up to five digits."""
    draw = random.Random(1)
    exchange = "CME" if cme else "OSE"
    products = [f"P{number:04d}" for number in range(-(-arrays // 1000))]
    months = range(202601, 202611)
    yield f"0 {exchange:6}20260105SF     202601051800U2NN"
    yield f"1 {exchange}  01"
    for product in products:
        yield f"P {exchange}{product:10}OOF{product:15}002000  000005000000000000000001USD$STD"
        yield f"2 {exchange} {product:6}1USD$PN   {product:10}OOF"
        yield f"3 {product:6}1001202601202612{'':44}100010001100"
        yield f"4 {product:6}01{'':52}0000170100100100"
        for month in months:
            yield (
                f"B {exchange}{product:10}OOF{month}   {month}   00250000000400000060003000033000"
                f"00000250000002738010000{month}20{product}"
            )
    for number in range(arrays):
        product, month = products[number // 1000], months[number // 100 % 10]
        strike, right = 1000 + 25 * (number // 2 % 50), "CP"[number % 2]
        key = f"{exchange}{product:10}{product:10}OOF{right}{month}   {month}   {strike:07d}"
        size = int(10 ** draw.uniform(2, 5)) - 1
        values = [signed(draw.randint(-size, size), 5) for _ in range(16)]
        delta, price = signed(draw.randint(-10000, 10000), 5), draw.randint(1, 999_999)
        first = f"81{key}{''.join(values[:9])}"
        second = (
            f"82{key}{''.join(values[9:])}{delta}{draw.randint(50_000, 900_000):08d}{price:07d}+"
        )
        if cme:
            first += f"{price:014d}N"
            second += draw.choice(["", "+", f"+{delta}C", f"+{delta}C{price:07d}+00 "])
        yield first
        yield second


def tase(derivatives):
    """44 scenarios each. The underlying's prices repeat; every theoretical value is drawn afresh."""
    draw = random.Random(2)
    yield f"010000862601050{1}{'0' * 10}20260106{'0' * 34}0086{'0' * 8}"
    for number in range(derivatives):
        key, underlying = 80_000_000 + number, number // 1000 % 21 + 1
        yield (
            f"02{key}{underlying:02d}20260129{100_000 + number % 500 * 1000:08d}0{number % 2 + 1}"
            f"004500200350100000{'0' * 12}1035{draw.randint(0, 9_999_999):07d}208042200"
        )
        slots = [
            f"{slot + 1:02d}{underlying * 10_000 + slot // 2 * 137:08d}{16 + slot % 2 * 8:03d}"
            f"{draw.randint(0, 999_999):08d}{draw.randint(1, 2)}"
            for slot in range(44)
        ]
        for line in range(15):
            yield f"03{key}{line + 1:02d}{''.join(slots[3 * line : 3 * line + 3])}".ljust(80, "0")
    count = 16 * derivatives + 2
    yield f"99{count * (count < 100_000):05d}01{count * (count >= 100_000):06d}".ljust(80, "0")


def flat(rows):
    """No column is sorted, and amounts do not repeat."""
    draw = random.Random(3)
    for number in range(rows):
        yield (
            f"{number:010d}{f'AC{draw.randrange(50_000)}':12}{f'S{draw.randrange(3000)}':8}"
            f"{signed(draw.randint(-(10**6), 10**6), 8)}{signed(draw.randint(-(10**9), 10**9), 11)}"
            f"{signed(draw.randint(-(10**13), 10**13), 14)}{signed(draw.randint(-99_999, 99_999), 7)}"
            f"{draw.choice(['XNYS', 'XNAS', 'BATS', 'ARCX']):6}"
        )


def make(folder, arrays, large):
    """The files by name. Those already in the folder are used again."""
    makers = {
        "jscc": span(arrays, cme=False),
        "cme": span(arrays, cme=True),
        "tase": tase(arrays // 5),
        "flat": flat(4 * arrays),
    }
    if large:
        makers |= {"100mb": span(400_000, cme=True), "1gb": span(4_000_000, cme=True)}
    paths = {name: folder / f"{name}-{arrays}.txt" for name in makers}
    for name, lines in makers.items():
        if not paths[name].exists():
            with paths[name].with_suffix(".part").open("w", newline="") as file:
                file.writelines(f"{line}\n" for line in lines)
            paths[name].with_suffix(".part").rename(paths[name])
    paths["zip"] = paths["cme"].with_suffix(".zip")
    if not paths["zip"].exists():
        with zipfile.ZipFile(paths["zip"], "w", zipfile.ZIP_DEFLATED) as archive:
            archive.write(paths["cme"], "cme.pa2")
    return paths
