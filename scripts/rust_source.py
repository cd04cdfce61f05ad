"""Finds the functions of a Rust file, so that a report can name a place without a line number."""

import re
from dataclasses import dataclass

NOT_CODE = re.compile(r"""'(?:\\.|[^'\\])'|"(?:\\.|[^"\\])*"|//[^\n]*|/\*.*?\*/""", re.DOTALL)

# rustfmt closes an item's body with a brace at the indentation of its first line.
ITEM = re.compile(
    r"^(?P<indent> *)(?:(?:pub(?:\([\w: ]+\))?|const|unsafe) )*(?P<kind>fn|impl|trait)\b"
    r"(?P<header>(?:[^{;\[]|\[[^\]]*\])*)\{",
    re.MULTILINE,
)


@dataclass
class Function:
    # `Type::method`, or a free function's own name.
    name: str
    # Its characters in the source, from the start of its first line.
    span: range


def code_of(source: str) -> str:
    """The source with its comments and literals blanked, and everything else in place."""
    return NOT_CODE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), source)


def subject_of(header: str) -> str:
    """The name that an item declares; for an `impl`, that of its type."""
    header = header.replace("->", "")
    while (shorter := re.sub(r"<[^<>]*>", "", header)) != header:
        header = shorter
    header = re.split(r"\bwhere\b|\(|:(?!:)\s", header)[0]
    names: list[str] = re.findall(r"\$?\w+", header)
    return names[-1] if names else "-"


def functions_of(source: str) -> list[Function]:
    """Each function with a body, in order. One that lies in another is named after both."""
    code = code_of(source)
    functions: list[Function] = []
    around: list[Function] = []
    for match in ITEM.finditer(code):
        rest_of_line = code[match.end() : code.find("\n", match.end())]
        closing = "}" if rest_of_line.rstrip().endswith("}") else f"\n{match['indent']}}}"
        end = code.index(closing, match.end()) + len(closing)
        around = [outer for outer in around if match.start() in outer.span]
        prefix = f"{around[-1].name}::" if around else ""
        item = Function(prefix + subject_of(match["header"]), range(match.start(), end))
        around.append(item)
        if match["kind"] == "fn":
            functions.append(item)
    return functions


def function_at(functions: list[Function], offset: int) -> str:
    """The name of the innermost function that holds this character, or `-`."""
    return next((it.name for it in reversed(functions) if offset in it.span), "-")
