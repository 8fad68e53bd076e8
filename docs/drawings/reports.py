"""Pictures that the product itself draws: for the guides from their own files, and for the gallery."""

import html
import re
from base64 import b64decode
from contextlib import chdir
from functools import partial
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops

import fem_grid
from docs.blocks import blocks, save_block

PAGES = Path(__file__).resolve().parent.parent
_PICTURE = re.compile(r'<img src="data:[^,]*,([^"]*)" alt="([^"]*)"')
_THUMBNAIL = (480, 300)

# A picture's page, the job that draws it, and words from its caption in that job's report.
GUIDES = {
    "getting-started-plan": ("getting-started.md", "show", "Each load"),
    "design-plan": ("guides/design.md", "show", "Each load"),
    "design-utilisation": ("guides/design.md", "check", "Past 1 fails"),
    "rate-plan": ("guides/rate.md", "show", "The deck in plan"),
    "life-map": ("guides/life.md", "life", "Life in plan"),
    "crack-growth": ("guides/crack.md", "crack", "The crack as it grows"),
    "study-sweep": ("guides/study.md", "sweep", "against layout.span"),
    "decks-plan": ("decks.md", "show", "The deck in plan"),
}

# The same for each starter case.
GALLERY = {
    "bridge": ("show", "Each load"),
    "check": ("show", "Two bays"),
    "check-arthur": ("show", "The section"),
    "half-filled": ("show", "Sections through"),
    "select": ("select", "Each deck"),
    "spans": ("show", "The deck in plan"),
    "rate": ("show", "Each load"),
    "single-patch": ("run", 'Influence surfaces of "centre"'),
    "rolling-wheel": ("run", "Envelopes"),
    "h20": ("run", "Where the load stands"),
    "meshed": ("run", "Moments and deflection"),
    "riveted": ("run", "The bars, coloured"),
    "own-bars": ("show", "The section"),
    "broken-bar": ("run", "How the bars share"),
    "sweep": ("show", "Each load"),
    "life": ("life", "Tension is positive"),
    "life-map": ("life", "Life over the deck"),
    "sequence": ("sequence", "The cracks by the S-N"),
    "filled-grid": ("life", "Life in plan"),
    "filled-floor": ("show", "Sections through"),
    "train": ("life", "Tension is positive"),
    "crack": ("show", "Corner cracks"),
    "crack-scatter": ("crack", "The share of"),
    "crack-two-axle": ("show", "An edge crack"),
    "crack-five-axle": ("crack", "The crack as it grows"),
    "hole": ("hole", "The principal stress"),
    "rivet": ("rivet", "A quarter"),
}


def pictures_of(job, case):
    """Each picture of the job's report, by its caption."""
    with TemporaryDirectory() as folder:
        fem_grid.save(getattr(fem_grid, job)(case), folder)
        report = Path(folder, "report.html").read_text("utf-8")
    return {html.unescape(caption): b64decode(png) for png, caption in _PICTURE.findall(report)}


def _picture(job, case, words):
    pictures = pictures_of(job, case)
    for caption, png in pictures.items():
        if words in caption:
            return _cropped(Image.open(BytesIO(png)).convert("RGB"))
    raise LookupError(f'No caption has "{words}": {list(pictures)}')


def _cropped(image, margin=8):
    left, top, right, bottom = ImageChops.invert(image).getbbox()
    box = (max(left - margin, 0), max(top - margin, 0), right + margin, bottom + margin)
    return image.crop((*box[:2], min(box[2], image.width), min(box[3], image.height)))


def _blocks_before(name, page):
    text = (PAGES / page).read_text("utf-8")
    return blocks(text[: text.index(f"{name}.png")])


def from_a_page(name, page, job, words):
    """The picture of the page's last case, as that stands where the picture is shown."""
    with TemporaryDirectory() as folder, chdir(folder):
        files = [save_block(body) for kind, body in _blocks_before(name, page) if kind in ("toml", "csv")]
        return _picture(job, files[-1], words)


def from_the_script():
    with TemporaryDirectory() as folder, chdir(folder):
        names = {}
        for kind, body in _blocks_before("script-outrigger", "guides/script.md"):
            if kind == "python":
                exec(body, names)
        return names["figure"]


def thumbnail(name, job, words):
    image = _picture(job, fem_grid.example(name), words)
    image.thumbnail(_THUMBNAIL, Image.Resampling.LANCZOS)
    return image


DRAWINGS = {
    **{f"guides/{name}": partial(from_a_page, name, *source) for name, source in GUIDES.items()},
    "hole": partial(from_a_page, "hole", "holes.md", "hole", "The principal stress"),
    "rivet": partial(from_a_page, "rivet", "rivets.md", "rivet", "A quarter"),
    "guides/script-outrigger": from_the_script,
    **{f"gallery/{name}": partial(thumbnail, name, *source) for name, source in GALLERY.items()},
}
