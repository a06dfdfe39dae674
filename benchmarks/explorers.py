"""From a control's move to the new picture in JupyterLab, beside `interact` on the same figure."""

import statistics
import tempfile
from pathlib import Path
from unittest import mock

import nbformat
from nbformat import v4

from benchmarks.browser import unwatched_lab
from tools.notebooks import ROOT, code_of, lessons_with_own_explorer

EXPLORERS = (
    *("phasor", "components", "fault", "transformer", "open_conductor"),
    *("waveform", "earthing", "breaker", "network"),
)
# Its one slider shows only with a reactor.
SETTINGS = {"transformer": {"lv_neutral": "reactor"}}
MOVES = 40

# Timed in the page: from the key or the menu's change, until the new picture is decoded. The cells
# take turns of eight moves, so that whatever else slows the machine slows them alike.
_TIME_MOVES = """async moves => {
    const pause = ms => new Promise(done => setTimeout(done, ms));
    const cells = [...document.querySelectorAll(".jp-CodeCell:has(.jupyter-widgets)")];
    const times = cells.map(() => []);
    for (let step = 0; step < 2 * moves; step++) {
        const index = Math.floor(step / 8) % 2, cell = cells[index], move = step % 8;
        const picture = () => cell.querySelector(".jp-OutputArea img");
        const handle = [...cell.querySelectorAll(".noUi-handle")].find(each => each.offsetParent);
        const menu = [...cell.querySelectorAll(".widget-dropdown")]
            .find(each => /^(At bus|Fault at)/.test(each.textContent))?.querySelector("select");
        if (!move) cell.scrollIntoView();
        // A hand does not keep time with the screen, so the moves are spread over its refresh.
        await pause((move ? 100 : 1000) + (step * 0.618 % 1) * 1000 / 60);
        const before = picture().src, start = performance.now();
        const changed = new Promise((done, failed) => {
            const watcher = new MutationObserver(() => {
                if (picture() && picture().src !== before) done(watcher.disconnect());
            });
            watcher.observe(cell, {subtree: true, childList: true, attributeFilter: ["src"]});
            setTimeout(failed, 20000, new Error("the picture did not change"));
        });
        if (handle) {
            const key = move < 4 ? "ArrowRight" : "ArrowLeft";
            handle.dispatchEvent(new KeyboardEvent("keydown", {key, bubbles: true}));
        } else {
            menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
            menu.dispatchEvent(new Event("change", {bubbles: true}));
        }
        await changed;
        await picture().decode().catch(() => {});
        times[index].push(performance.now() - start);
    }
    return times;
}"""


def lesson_explorers():
    """For each lesson that builds its own: the code before it, and the code from its figure on."""
    for path, lesson, explorer in lessons_with_own_explorer():
        code = code_of(lesson.cells[: explorer + 1])
        start = code.rindex("\n", 0, code.rindex("draw.figure("))
        yield f"lesson {path.name[:2]}", (code[:start], code[start:])


def package_explorers():
    for name in EXPLORERS:
        yield name, ("from sclib import explore", f"explore.{name}()")


def with_interact(name, source, names):
    """The usual way: at each move a new figure, shown as the inline back end would show it."""
    from IPython.core.pylabtools import print_figure
    from IPython.display import Image, display
    from ipywidgets import Dropdown, IntSlider, interact

    import sclib
    from sclib import draw, explore
    from sclib.draw.style import PIXELS_PER_INCH
    from sclib.quantities.table import Table

    if name == "network":
        net = sclib.problem("3.4").network

        def at_bus(at):
            display(draw.one_line(fault := net.fault(at, "slg", c=1.1)), fault)

        interact(at_bus, at=Dropdown(options=list(net.buses), description="At bus"))
        return

    build = compile(source, name, "exec")

    def draw_anew(step):
        def draw_once(_, fig, update, controls, follow=None, **unused):
            values = {key: control.value for key, control in controls.items()}
            values |= SETTINGS.get(name, {})
            key = min(controls, key=lambda key: isinstance(controls[key], explore.Choice))
            if isinstance(moved := controls[key], explore.Slider):
                values[key] += step * (moved.step or (moved.high - moved.low) / 100)
            else:
                values[key] = list(moved.options)[step]
            tables = update(**values | dict(follow(values) if follow else {}))
            fig.set_dpi(PIXELS_PER_INCH)  # that of the explorer's draft
            tables = [tables] if isinstance(tables, Table) else tables
            display(Image(print_figure(fig)), *tables)

        with mock.patch.object(explore.Explorer, "__init__", draw_once):
            exec(build, dict(names))

    interact(draw_anew, step=IntSlider(0, 0, 10))


def medians_ms(lab, setup, own, peer):
    kernel = {"name": "python3", "display_name": "Python 3"}
    cells = [v4.new_code_cell(source) for source in (f"%%capture\n{setup}", own, peer)]
    name = f"{cells[0].id}.ipynb"
    nbformat.write(v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), lab.root / name)
    lab.open(name)
    lab.run_all()
    lab.page.locator(".jupyter-widgets img").nth(1).wait_for()
    lab.page.wait_for_timeout(2000)
    times = lab.run_unwatched(f"({_TIME_MOVES})({MOVES})")
    lab.command("docmanager:save")
    lab.command("kernelmenu:shutdown")
    return map(statistics.median, times)


def measure(lab, name, code):
    before, build = code
    imports = f"import sys\nsys.path.append({str(ROOT)!r})\nfrom {__name__} import with_interact"
    own = f"{build.strip()}.set(**{SETTINGS.get(name, {})})"
    peer = f"{imports}\nwith_interact({name!r}, {build!r}, globals())"
    return medians_ms(lab, before, own, peer)


def main(only=()):
    with tempfile.TemporaryDirectory() as folder, unwatched_lab(Path(folder)) as lab:
        # The first notebook after JupyterLab starts is slower, whatever is in it.
        measure(lab, *next(package_explorers()))
        for name, code in (*package_explorers(), *lesson_explorers()):
            if only and name not in only:
                continue
            ours, theirs = measure(lab, name, code)
            ratio = theirs / ours
            print(f"{name}: {ours:.0f} ms, interact {theirs:.0f} ms: {ratio:.1f}×", flush=True)
