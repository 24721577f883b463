"""Find the links in Markdown that lead to other files of the course."""

import re

LINK = re.compile(r"""\]\(([^)\s]+)[^)]*\)|(?:href|src)=["']([^"']+)""")
CODE_OR_MATHS = re.compile(r"```.*?```|`[^`]*`|\$\$.*?\$\$|\$[^$]*\$", re.DOTALL)


def relative_links(markdown):
    """Each link's (file, anchor). Either may be empty."""
    targets = [plain or html for plain, html in LINK.findall(CODE_OR_MATHS.sub("", markdown))]
    parts = [target.partition("#")[::2] for target in targets]
    return [(name, anchor) for name, anchor in parts if ":" not in name]
