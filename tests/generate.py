"""Write the files that derive from the layouts: python tests/generate.py"""

import json
from pathlib import Path

import fixrec
from fixrec.catalog import builtin, outlines
from fixrec.layout.schema import layout_schema
from fixrec.views.reference import markdown

ROOT = Path(__file__).resolve().parents[1]


def generated():
    files = {"docs/layout.schema.json": json.dumps(layout_schema(), indent=1) + "\n"}
    for name in outlines():
        files[f"src/fixrec/formats/{name}.pyi"] = fixrec.stubs(name)
        files[f"docs/formats/{name}.md"] = markdown(builtin(name))
    return {ROOT / path: text for path, text in files.items()}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
