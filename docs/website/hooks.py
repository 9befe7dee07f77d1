"""MkDocs calls these while it builds the site."""

import re
from pathlib import Path

from mkdocs.structure.files import File
from pygments.formatters import HtmlFormatter

from docs.website import reference

DOCS = Path(__file__).parents[1]


def on_files(files, config):
    """Add the colours of code, and a page for each script in examples/."""
    colours = HtmlFormatter(style="default", nobackground=True).get_style_defs(".highlight")
    files.append(File.generated(config, "code.css", content=colours))
    for script in sorted(DOCS.glob("examples/[!_]*.py")):
        page = f"# docs/examples/{script.name}\n\n```python\n{script.read_text('utf-8')}```\n"
        files.append(File.generated(config, f"examples/{script.stem}.md", content=page))
    return files


def on_page_markdown(markdown, page, **_):
    if page.file.src_uri.startswith("reference/"):
        return reference.expanded(markdown)
    return re.sub(r"\]\((examples/\w+)\.py\)", r"](\1.md)", markdown)


def on_page_content(html, **_):
    return re.sub(r"<td\b.*?</td>", lambda cell: _tidied(cell[0]), html)


def _tidied(cell):
    """Keep a figure on one line with its interval, and unescape a pipe in code, as GitHub does."""
    return cell.replace(" ± ", "&nbsp;±&nbsp;").replace("\\|", "|")


def on_post_build(config):
    """Make the search index a script: a page that is opened from disk cannot fetch JSON."""
    index = Path(config.site_dir, "search", "search_index.json")
    script = f"const SEARCH_INDEX = {index.read_text('utf-8')};"
    index.with_suffix(".js").write_text(script, "utf-8")
    index.unlink()
