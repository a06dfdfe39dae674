"""The explorers work in a real JupyterLab."""

import re

import nbformat
import pytest
from nbformat import v4
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


def slide_to_the_end(explorer):
    """Move the first slider; give the picture before and after."""
    picture = explorer.locator("img")
    source, before = picture.get_attribute("src"), picture.screenshot()
    explorer.locator(".noUi-handle").first.press("End")
    expect(picture).not_to_have_attribute("src", source)
    picture.evaluate("image => image.decode()")
    return before, picture.screenshot()


def run(lab, source):
    cell = v4.new_code_cell(f"from sclib import explore\n{source}")
    kernel = {"name": "python3", "display_name": "Python 3"}
    notebook = v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel})
    nbformat.write(notebook, lab.root / "trial.ipynb")
    lab.open("trial.ipynb")
    lab.run_all()


def test_a_slider_moves_the_picture_in_the_earth_fault_lesson(lab):
    lab.open("lessons/08-line-to-earth.ipynb")
    lab.run_all()
    expect(lab.page.locator("[data-mime-type='application/vnd.jupyter.stderr']")).to_have_count(0)
    before, after = slide_to_the_end(lab.explorer())
    assert before != after


def test_reset_undoes_a_slider_and_a_quiz_answers_back(lab):
    quiz = 'explore.quiz("Is it?", {"Surely": "Think again", "Never": "Just so"}, right="Never")'
    run(lab, f"display(explore.fault(z1=0.123 + 1.234j), {quiz})")
    explorer = lab.explorer()
    before, after = slide_to_the_end(explorer)
    assert before != after
    expect(explorer).not_to_contain_text("Z₁0.123 + j1.234 Ω")
    explorer.get_by_role("button", name="Reset").click()
    expect(explorer).to_contain_text("Z₁0.123 + j1.234 Ω")

    output = lab.page.locator(".jp-OutputArea")
    expect(output.get_by_text("Just so")).to_be_hidden()
    output.get_by_text("Never").click()
    expect(output.get_by_text("Yes. Just so")).to_be_visible()


def test_play_goes_on_from_where_the_slider_is_and_stop_rewinds_it(lab):
    run(lab, "explore.phasor()")
    explorer = lab.explorer()
    handle, turn = explorer.locator(".noUi-handle").last, explorer.locator(".widget-readout").last
    play, stop = (explorer.locator(".widget-play button").nth(index) for index in (0, 1))
    for _ in range(2):
        handle.press("End")
        expect(turn).to_have_text("720°")
        stop.click()
        expect(turn).to_have_text("0°")
    handle.press("End")
    play.click()
    expect(turn).to_have_text(re.compile(r"^\d?[1-9]\d°$"))
    play.click()
    lab.page.wait_for_timeout(1000)
    paused = turn.inner_text()
    assert int(paused.rstrip("°")) < 380  # it wrapped round from 720°, and did not start at 380°
    lab.page.wait_for_timeout(500)
    assert turn.inner_text() == paused
