"""The gallery's notebooks: the package's explorers, and a page for each that a lesson builds."""

import re

import nbformat
from nbformat import v4

from tools.notebooks import NOTEBOOKS, code_of, lessons_with_own_explorer

_LINK = re.compile(r"\[([^\]]+)\]\((?:lessons/)?([^)#]+\.ipynb)[^)]*\)")


def write_pages(folder):
    pages = {"explorers.ipynb": nbformat.read(NOTEBOOKS / "explorers.ipynb", 4)}
    for path, lesson, explorer in lessons_with_own_explorer():
        pages[path.name] = _explore_section(lesson, explorer)

    def link_if_served(link):
        text, name = link.groups()
        return f'<a href="{name}">{text}</a>' if name in pages else text

    for name, page in pages.items():
        for cell in page.cells:
            if cell.cell_type == "markdown":
                cell.source = _LINK.sub(link_if_served, cell.source)
        nbformat.write(page, folder / name)


def _explore_section(lesson, explorer):
    """The lesson's title, its working run out of sight, and its explorer with the questions."""
    cells = lesson.cells
    start = max(n for n in range(explorer) if re.match("#+ Explore", cells[n].source))
    title = cells[0].source.splitlines()[0]
    lesson.cells = [
        v4.new_markdown_cell(f"{title}\n\n[Back to the gallery](explorers.ipynb)"),
        v4.new_code_cell(f"%%capture\n{code_of(cells[:start])};"),
        *cells[start : explorer + 2],
    ]
    return lesson
