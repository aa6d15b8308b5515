"""Saves a page's heading and some of its cards as a picture, for scripts/pictures.

    photograph.py PAGE PNG TITLE...
"""
import json
import sys
import tempfile

from browser import Browser

if __name__ == "__main__":
    path, picture, *titles = sys.argv[1:]
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        page = Browser(profile)
        page.open(path, (1200, 800))
        page.value(f"""all(".cards")[0].replaceChildren(...inRows({json.dumps(titles)}.map(titled)));
            all("footer")[0]?.remove();
            all("main")[0].style.paddingBottom = "24px";
            document.documentElement.style.overflow = "hidden";
            settled().then(settled)""")
        page.photograph(picture)
        page.close()
