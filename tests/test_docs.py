"""The manual: its blocks run and print what it shows, its links lead somewhere, and its starters work."""

import io
import re
import shlex
import tomllib
import warnings
from contextlib import redirect_stdout
from functools import wraps
from inspect import signature
from pathlib import Path

import pytest
from matplotlib import pyplot

import fem_grid
from docs.blocks import FENCE, blocks, save_block
from fem_grid.io.cases import as_case
from fem_grid.plotting.scene import can_draw

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("validation/*.md"))]
STARTERS = sorted(file.stem for file in ROOT.glob("examples/*.toml"))
# These are slow, and test_released.py runs the same files whole.
RUN_AS_RELEASED = {"check", "h20", "sweep"}

# These install, test or time the project itself, or need its checkout.
NOT_RUN = ("pip ", "pytest", "git ", "cd ", "python -m benchmarks", "python docs/generate.py", ".ci/run")
NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?(?:e[-+]\d+)?(?<!,)")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def run_line(line, command):
    """Run a line of a sh block, and return what it printed."""
    if line.startswith(NOT_RUN) or not (words := shlex.split(line, comments=True)):
        return ""
    program, *arguments = words
    assert program == "fem-grid", f"a sh block holds only fem-grid lines: {line}"
    if arguments[0] == "view":
        assert {"--screenshot", "--animation"} & set(arguments), f"a window belongs in a text block: {line}"
        if not can_draw():
            pytest.skip("there is no OpenGL")
    target = arguments[-1] if arguments[-2:-1] == [">"] else None
    done = command(*(arguments[:-2] if target else arguments))
    assert done.status in ((0, 1) if arguments[0] == "check" else (0,)), f"{line}\n{done.err}"
    if target:
        Path(target).write_text(done.out, encoding="utf-8")
    return done.out + done.err


def is_printed(line, printed):
    """Whether the words of this line were printed in a row, with its figures to 0.5 %."""

    def figures(texts):
        return [float(text.replace(",", "")) for text in texts]

    line = " ".join(line.split())
    pattern = f"({NUMBER.pattern})".join(map(re.escape, NUMBER.split(line)))
    shown = pytest.approx(figures(NUMBER.findall(line)), rel=0.005)
    return any(figures(found.groups()) == shown for found in re.finditer(pattern, " ".join(printed.split())))


def test_a_shown_line_must_have_the_words_and_the_figures_that_were_printed():
    printed = "fatigue   top  10.41  passes\nafter 620,432\ncycles, or 4 years"
    assert is_printed("fatigue top 10.43 passes", printed)
    assert is_printed("after 620,000 cycles, or", printed)
    assert not is_printed("fatigue top 10.5 passes", printed)
    assert not is_printed("fatigue top 10.41 fails", printed)


def remembered(job):
    outcomes = {}

    @wraps(job)
    def once(*arguments, **options):
        call = signature(job).bind(*arguments, **options)
        call.apply_defaults()
        given = call.arguments | {"case": as_case(call.arguments["case"]).as_keys()}
        tables = [file.read_bytes() for file in sorted(Path().glob("*.csv"))]
        key = repr((given, tables))
        if key not in outcomes:
            outcomes[key] = job(*arguments, **options)
        return outcomes[key]

    return once


@pytest.fixture(scope="module", autouse=True)
def each_job_done_once():
    """Pages and starters share their cases, and a page may run one as a command and again from Python."""
    with pytest.MonkeyPatch.context() as patch:
        for name in ("check", "crack", "hole", "life", "rate", "rivet", "run", "select", "spans"):
            patch.setattr(fem_grid, name, remembered(getattr(fem_grid, name)))
        yield


def read_as_a_case(body):
    file = save_block(body)
    if file is None:
        fem_grid.Case(**{"units": "kip-in"} | tomllib.loads(body))
    elif "[[deck]]" in body:
        as_case(fem_grid.Case(units="kip-in", catalogue={"file": file}))
    else:
        fem_grid.read_case(file)


@pytest.mark.usefixtures("studies_computed_once")
@each_page
def test_every_block_of_a_page_runs_in_order_in_an_empty_folder(page, command):
    """Each line of an `output` block must have been printed by the last block that ran."""
    pyplot.switch_backend("agg")
    names = {"__name__": "__main__"}
    printed = ""
    stale = []
    for language, body in blocks(page.read_text("utf-8")):
        if language == "toml":
            read_as_a_case(body)
        elif language == "csv":
            assert save_block(body), f"a csv block starts with its file's name:\n{body}"
        elif language == "sh":
            printed = "\n".join(run_line(line, command) for line in body.replace("\\\n", " ").splitlines())
        elif language == "python":
            with warnings.catch_warnings(), redirect_stdout(io.StringIO()) as stream:
                exec(compile(body, page.name, "exec"), names)
            printed = stream.getvalue()
        elif language == "output":
            if lines := [line for line in body.splitlines() if not is_printed(line, printed)]:
                stale += ["The page shows:", *lines, "But this was printed:", printed]
        else:
            assert language == "text", f"no rule runs this {language or 'unmarked'} block:\n{body}"
    pyplot.close("all")
    if stale:
        pytest.fail("\n".join(stale), pytrace=False)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_and_images_lead_to_files_and_headings_that_exist(page):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in link:
            path, _, anchor = link.partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(link)
    assert not broken


def test_every_page_is_in_the_navigation():
    index = ROOT / "docs" / "index.md"
    listed = re.findall(r"^- \[.*?\]\((.*?)\)", index.read_text("utf-8"), re.MULTILINE)
    pages = {page.relative_to(index.parent).as_posix() for page in index.parent.rglob("*.md")}
    missing = [f"- [Title]({name}): what it covers." for name in sorted(pages - {"index.md", *listed})]
    assert not missing, f"add to a list in docs/index.md, which is the site's navigation: {missing}"


def test_every_starter_is_in_the_gallery():
    listed = re.findall(r"--example ([\w-]+)`", prose(ROOT / "docs" / "gallery.md"))
    assert sorted(listed) == STARTERS, "give it a row in docs/gallery.md, and in docs/drawings/reports.py"


def test_every_picture_is_shown_on_a_page_and_every_drawing_is_kept():
    from docs.drawings.__main__ import DRAWINGS

    folder = ROOT / "docs" / "images"
    kept = {file.relative_to(folder).with_suffix("").as_posix() for file in folder.rglob("*.png")}
    shown = {name for page in PAGES for name in re.findall(r"images/(\S+)\.png\)", prose(page))}
    assert set(DRAWINGS) <= kept == shown


def job_for(case):
    if case.rating is not None:
        return "rate"
    if case.select is not None:
        return "select"
    if case.check is not None:
        return "spans" if case.check.decks else "check"
    jobs = {
        "sweep": case.sweep,
        "sequence": case.sequence,
        "crack": case.crack,
        "hole": case.hole,
        "life": case.traffic,
        "run": case.load,
        "rivet": case.rivet,
    }
    return next((job for job, table in jobs.items() if table), "stiffness")


@pytest.mark.parametrize("name", STARTERS)
def test_a_starter_case_runs_as_it_is_printed(name, command):
    text = command("example", name).out
    if name in RUN_AS_RELEASED:
        released = ROOT / "tests" / "released" / "format-1" / "cases" / f"{name}.toml"
        assert tomllib.loads(text) == tomllib.loads(released.read_text("utf-8"))
        return
    Path("case.toml").write_text(text, encoding="utf-8")
    job = job_for(fem_grid.read_case("case.toml"))
    quick = ["--method", "strip"] if job == "spans" else []  # the refined table takes sixty searches
    done = command(job, "case.toml", *quick)
    assert done.status == ("fails" in text.partition("\n")[0]), done.err
    assert done.out


def test_the_catalogues_spans_are_those_that_the_hand_methods_give():
    page = ROOT / "docs" / "catalogue-spans.md"
    first = next(body for kind, body in blocks(page.read_text("utf-8")) if kind == "toml")
    case = fem_grid.Case(**tomllib.loads(first))
    deck = "4.0RECT2.5TYP5"
    static, fatigue = (
        [int(cell) for cell in re.findall(r"\| <?(\d+)", row)]
        for row in re.findall(rf"^\| `{deck}`(.*)", prose(page), re.MULTILINE)
    )
    with warnings.catch_warnings(action="ignore"):
        makers, strip = (
            fem_grid.spans(case, decks=deck, method=method).summary()["spans"][0]
            for method in ("allowable", "strip")
        )
    assert [makers["span"], strip["span"]] == static[1:3]
    assert [level["span"] for level in strip["fatigue_by_traffic"]] == fatigue[:3]
