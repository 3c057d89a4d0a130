"""A small cut of Matplotlib's own font.

Each PDF embeds the glyphs that it uses, and finding them among the full font's six thousand would double the time of
all the figures. Type 3 fonts are as fast as the cut, but many journals refuse them.
Text outside the cut falls back on the full font.
"""

import atexit
import shutil
from functools import cache
from pathlib import Path
from tempfile import mkdtemp

from fontTools import subset
from matplotlib import get_data_path
from matplotlib.font_manager import FontEntry, findfont, fontManager, get_font

_FULL, _CUT = "DejaVu Sans", "DejaVu Sans ASCII"
_CHARACTERS = [*range(0x20, 0x7F), ord("\N{MINUS SIGN}")]


@cache
def font_families() -> list[str]:
    scratch = Path(mkdtemp(prefix="valipop-fonts-"))
    atexit.register(shutil.rmtree, scratch, ignore_errors=True)
    options = subset.Options(hinting=False, drop_tables=["FFTM", "GSUB", "GPOS", "GDEF", "MATH"], legacy_kern=True)
    for file, weight in (("DejaVuSans.ttf", 400), ("DejaVuSans-Bold.ttf", 700)):
        font = subset.load_font(Path(get_data_path(), "fonts/ttf", file), options, dontLoadGlyphNames=True)
        cutter = subset.Subsetter(options)
        cutter.populate(unicodes=_CHARACTERS)
        cutter.subset(font)
        font.save(scratch / file)
        fontManager.ttflist.append(FontEntry(fname=str(scratch / file), name=_CUT, weight=weight, size="scalable"))
    return [_CUT, _FULL]


def can_draw(text: str) -> bool:
    """Whether the full font has all its letters. It has no Chinese, for one."""
    font = get_font(findfont(_FULL))
    return all(font.get_char_index(ord(letter)) for letter in text)
