"""Records that go on in lines of another type."""

import fixrec
from support import assert_tables_agree


def test_the_first_line_may_count_a_repeat_of_its_own():
    format = fixrec.load_format("""
format: t
records:
- record: Head
  id: H
  continues: {list: items, record: More}
  fields: {n: {at: 2, pic: 9}, codes: {at: 3, pic: X, occurs: 2, counted_by: n}}
- {record: More, id: M, fields: {items: {at: 2, pic: X, occurs: 2}}}
""")
    data = b"H1A \nMxy\n"
    (head,) = fixrec.read(data, format)
    assert (head.n, head.codes, head.items) == (1, ("A",), ("x", "y"))
    assert_tables_agree(data, format)
