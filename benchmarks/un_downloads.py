"""The cost of importing one country from a download of the UN's size: every place and variant, by single ages.

Usage: python benchmarks/un_downloads.py [PLACES]
"""

import gzip
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

HEADER = (
    "SortOrder,LocID,Notes,ISO3_code,ISO2_code,SDMX_code,LocTypeID,LocTypeName,ParentID,Location,VarID,Variant,Time,"
    "MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan,ASFR,PASFR,Births\n"
)
VARIANTS = ("Medium", "High", "Low", "Constant fertility")


def write_download(path: Path, places: int) -> int:
    """Gives the size of the text."""
    rows = [
        f"{number},{variant},{year},{year}.5,{age},{age},1,{60 + age / 7:.3f},2.857,{year / 13:.3f}\n"
        for number, variant in enumerate(VARIANTS)
        for year in range(1950, 2101)
        for age in range(15, 50)
    ]
    with gzip.open(path, "wt", encoding="utf-8-sig", compresslevel=1) as file:
        size = file.write(HEADER)
        for code in range(places):
            place = f'{code},{code},,AAA,AA,{code},4,Country/Area,900,"Place {code}, Rep. of",'
            size += file.write(place + place.join(rows))
    return size


def main(places: int) -> None:
    with TemporaryDirectory() as folder:
        path = Path(folder, "WPP2024_Fertility_by_Age1.csv.gz")
        size = write_download(path, places)
        command = ["import", "wpp", str(path), "--country", f"Place {places // 2}", "--into", f"{folder}/inputs"]
        process = subprocess.Popen([sys.executable, "-m", "valipop_core", *command], stdout=subprocess.DEVNULL)
        _, status, used = os.wait4(process.pid, 0)
        assert status == 0
    print(f"{size / 1e6:,.0f} MB of text: {used.ru_utime + used.ru_stime:.1f} CPU s, {used.ru_maxrss / 1000:.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 300)
