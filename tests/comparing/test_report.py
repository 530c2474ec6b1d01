import json
import os
import re
import shutil
import subprocess
from html import unescape
from xml.etree import ElementTree

import pytest

from reorder_plugin import Reordering, Sentence

OFFLINE = """
    --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --no-proxy-server
"""
# Acts as a reader would, and tells the outer page what it saw.
READER = """<script>
const seen = { title: document.title, tables: document.querySelectorAll("table").length };
for (const query of ["", "料理人は", "ONERROR"]) {
  const box = document.getElementById("search");
  box.value = query;
  box.dispatchEvent(new Event("input"));
  seen[query] = [...document.querySelectorAll("article")].map((each) => ({
    words: [...each.querySelectorAll("text")].map((word) => word.textContent),
    crossings: [...each.querySelectorAll("svg")].map((s) => s.querySelectorAll(".crossing").length),
  }));
}
seen.injected = document.querySelectorAll("img, b").length;
seen.charts = document.querySelectorAll("figure svg").length;
seen.clipped = [document.documentElement, ...document.querySelectorAll(".wide")]
  .filter((each) => each.scrollWidth > each.clientWidth).length;
parent.postMessage([innerWidth, seen], "*");
</script>"""
# A headless window cannot be as narrow as a phone, but a frame can.
WINDOWS = """<title></title><script>
const seen = {};
onmessage = ({ data }) => { seen[data[0]] = data[1]; document.title = JSON.stringify(seen); };
</script>
<iframe width="1280" src="page.html"></iframe><iframe width="375" src="page.html"></iframe>"""


def test_the_page_works_in_a_browser(compared, corpus, write, tmp_path):
    if not (browser := shutil.which("chromium") or shutil.which("google-chrome")):
        pytest.skip("Chromium is not installed")
    write("page.html", (compared / "report.html").read_text().replace("</body>", READER))
    page = write("windows.html", WINDOWS)
    flags = [
        *OFFLINE.split(),
        "--virtual-time-budget=5000",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [browser, *flags, f"--user-data-dir={tmp_path}/profile", "--dump-dom", page.as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    windows = json.loads(unescape(re.search(r"<title>(.*?)</title>", dom)[1]))
    assert {width: each["clipped"] for width, each in windows.items()} == {"1280": 0, "375": 0}
    seen = windows["1280"]
    assert (seen["title"], seen["injected"]) == ("Pre-ordering on toy-en-ja", 0)
    assert (seen["charts"], seen["tables"], len(seen[""])) == (3, 6, 20)
    before, after = map(sum, zip(*(each["crossings"] for each in seen[""]), strict=True))
    assert after < before
    assert 0 < len(seen["料理人は"]) < 20
    assert all("料理人" in each["words"] for each in seen["料理人は"])
    (hostile,) = seen["ONERROR"]
    assert hostile["words"][0] == (corpus / "test.en").read_text().splitlines()[21].split()[0]


def test_the_page_needs_no_other_file(compared):
    page = (compared / "report.html").read_text()
    assert re.findall(r"""(?:src|href)=["'][^#]|@import|url\([^#]""", page) == []


def test_names_stay_text_in_latex_and_markdown(compared):
    latex = r"\textless{}b\textgreater{}\$5 \& 10\%\_\textbar{}\textbackslash{}x &"
    assert latex in (compared / "results.tex").read_text()
    assert r"| &lt;b&gt;\$5 &amp; 10%\_\|\\x |" in (compared / "results.md").read_text()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex")
def test_the_tables_compile_in_latex_and_fit_the_page(compared, write, tmp_path):
    shutil.copy(compared / "results.tex", tmp_path)
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}"
    write("paper.tex", preamble + r"\begin{document}\input{results}\end{document}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.check_output(command, cwd=tmp_path, text=True, errors="replace")
    assert "Output written on paper.pdf" in log
    assert "Overfull" not in log


def test_a_reordering_shows_as_a_picture():
    picture = ElementTree.fromstring(Reordering(Sentence(("<a>", "猫\x01")), [1, 0])._repr_svg_())
    assert [each.text for each in picture.findall("{*}text")] == ["<a>", "猫", "猫", "<a>"]
    assert len(picture.findall("{*}line")) == 2
