"""A format's reference page, as Markdown."""

import re

from fixrec.compiler import describe
from fixrec.compiler.format import Format
from fixrec.errors import printable


def markdown(format: Format) -> str:
    layout = format._plan.layout
    facts = {"Source": layout.source, "Edition": layout.edition, "Encoding": layout.encoding}
    lines = [
        f"# `{printable(layout.format)}`",
        "",
        "<!-- Generated from the layout. Do not edit. -->",
        "",
        *([_escape(layout.doc), ""] if layout.doc else []),
        *(f"- {name}: {_escape(fact)}" for name, fact in facts.items() if fact),
    ]
    for row in format._plan.rows.values():
        lines += ["", f"## {row.name}", "", _escape(describe.summary(row)), ""]
        lines += ["| field | columns | picture | notes |", "|---|---|---|---|"]
        for field, *cells in describe.entries(row):
            lines.append(f"| `{field}` | {' | '.join(map(_escape, cells))} |")
    return "\n".join(lines) + "\n"


def _escape(text: str) -> str:
    return re.sub(r"[\\|<>*`\[\]&$]", r"\\\g<0>", printable(text.strip()))
