"""The manual: its blocks run, its links lead somewhere, and its starter cases work."""

import re
import shlex
import tomllib
import warnings
from pathlib import Path

import pytest

import fem_grid
from fem_grid.io.cases import as_case
from fem_grid.jobs.check import job as check_job
from fem_grid.plotting.scene import can_draw

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *sorted(ROOT.glob("validation/*.md"))]
STARTERS = sorted(file.stem for file in ROOT.glob("examples/*.toml"))

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"# (\S+\.(?:toml|csv))\n")
# These install, test or time the project itself, or need its checkout.
NOT_RUN = ("pip ", "pytest", "git ", "cd ", "python -m benchmarks", "python docs/generate.py", ".ci/run")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def blocks(page):
    for indent, language, body in FENCE.findall(page.read_text("utf-8")):
        yield language, "".join(line.removeprefix(indent) for line in body.splitlines(keepends=True))


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def run_line(line, command):
    if line.startswith(NOT_RUN) or not (words := shlex.split(line, comments=True)):
        return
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


@pytest.fixture(scope="module", autouse=True)
def each_case_checked_once():
    """The README, getting started and a starter case all hold the same bridge."""
    study = check_job.study
    outcomes = {}

    def study_once(case, edition, explain=False):
        key = repr((case.as_keys(), edition, explain))
        if key not in outcomes:
            outcomes[key] = study(case, edition, explain)
        return outcomes[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(check_job, "study", study_once)
        yield


@pytest.mark.usefixtures("studies_computed_once")
@each_page
def test_every_block_of_a_page_runs_in_order_in_an_empty_folder(page, command):
    names = {"__name__": "__main__"}
    for language, body in blocks(page):
        named = FILE_NAME.match(body)
        if language in ("toml", "csv") and named:
            Path(named[1]).write_text(body[named.end() :], encoding="utf-8")
            if language == "toml" and "[[deck]]" in body:
                as_case(fem_grid.Case(units="kip-in", catalogue={"file": named[1]}))
            elif language == "toml":
                fem_grid.read_case(named[1])
        elif language == "toml":
            fem_grid.Case(**{"units": "kip-in"} | tomllib.loads(body))
        elif language == "sh":
            for line in body.replace("\\\n", " ").splitlines():
                run_line(line, command)
        elif language == "python":
            with warnings.catch_warnings():
                exec(compile(body, page.name, "exec"), names)
        else:
            assert language == "text", f"no rule runs this {language or 'unmarked'} block:\n{body}"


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
    Path("case.toml").write_text(text, encoding="utf-8")
    job = job_for(fem_grid.read_case("case.toml"))
    quick = ["--method", "strip"] if job == "spans" else []  # the refined table takes sixty searches
    done = command(job, "case.toml", *quick)
    assert done.status == ("fails" in text.partition("\n")[0]), done.err
    assert done.out


def test_getting_started_shows_the_figures_that_its_commands_print(command):
    found = list(blocks(ROOT / "docs" / "getting-started.md"))
    for named in filter(None, (FILE_NAME.match(body) for _, body in found)):
        Path(named[1]).write_text(named.string, encoding="utf-8")

    def first_figures(table):
        rows = re.findall(r"^([a-z][a-z_, ]*?) +(-?[\d.]+) ", table, re.MULTILINE)
        return {" ".join(label.split()): float(figure) for label, figure in rows}

    for job, file, heading in (("run", "truck.toml", "field"), ("check", "deck.toml", "limit state")):
        shown = first_figures(next(body for _, body in found if body.startswith(heading)))
        printed = first_figures(command(job, file).out)
        assert len(shown) == 7
        assert shown == pytest.approx({label: printed[label] for label in shown}, rel=0.005)


def test_the_catalogues_spans_are_those_that_the_hand_methods_give():
    page = ROOT / "docs" / "catalogue-spans.md"
    case = fem_grid.Case(**tomllib.loads(next(body for kind, body in blocks(page) if kind == "toml")))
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
