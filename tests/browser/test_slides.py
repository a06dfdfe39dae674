"""Every slide fits a screen of 1280×720, with its explorers live.

``make test-browser`` presents one lesson, and ``make test-slides`` all of them.
"""

import pytest

from tools.notebooks import NOTEBOOKS, find

LESSONS = [
    pytest.param(path.name, marks=pytest.mark.browser if path.name[:2] == "08" else ())
    for path in find([NOTEBOOKS / "lessons"])
]

VISIT_EACH_SLIDE = """async () => {
    const notebook = window.jupyterapp.shell.currentWidget.content, slides = [];
    for (const [index, cell] of notebook.widgets.entries()) {
        if (cell.model.getMetadata("slideshow")?.slide_type !== "slide") continue;
        notebook.activeCellIndex = index;
        await new Promise(done => setTimeout(done, 150));
        const shown = [...notebook.node.querySelectorAll(".jp-deck-mod-onscreen")];
        shown.forEach(each => each.querySelectorAll("details").forEach(fold => fold.open = true));
        const parts = shown.flatMap(each => [...each.querySelectorAll(
            ".jp-OutputArea-output, .jp-MarkdownOutput, .cm-scroller, .sclib-explorer")]);
        const style = getComputedStyle(shown[0]);
        const measure = () => slides.push({
            cell: index + 1,
            top: shown[0].getBoundingClientRect().top,
            bottom: shown.at(-1).getBoundingClientRect().bottom,
            hidden: Math.max(0, ...parts.map(part => part.scrollWidth - part.clientWidth)),
            text: parseFloat(style.getPropertyValue("--jp-content-font-size1")),
        });
        measure();
        // A preset brings another caption and other figures, and perhaps more controls.
        const presets = ".sclib-explorer .widget-button";
        for (const preset of shown.flatMap(each => [...each.querySelectorAll(presets)])) {
            preset.click();
            await new Promise(done => setTimeout(done, 600));
            measure();
        }
    }
    return slides;
}"""


@pytest.mark.slides
@pytest.mark.parametrize("lesson", LESSONS)
def test_each_slide_fits_the_screen_in_large_type(lab, lesson):
    lab.open(f"lessons/{lesson}")
    lab.run_all()
    lab.explorer()
    lab.command("deck:start")
    slides = lab.page.evaluate(VISIT_EACH_SLIDE)
    assert len(slides) > 10
    assert [
        slide
        for slide in slides
        if slide["top"] < 0 or slide["bottom"] > 720 or slide["hidden"] > 2 or slide["text"] < 20
    ] == []
