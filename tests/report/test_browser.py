"""The pages in a real browser, opened from files. The results in them are synthetic."""

import shutil
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest
import synthetic

from leptofit.stages.compare import compare
from leptofit.stages.report import report
from leptofit.workspace.paths import Workspace
from leptofit.workspace.provenance import store

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(not BROWSER, reason="there is no Chromium on the PATH")
LONG = "Kabupaten_Pangkajene_dan_Kepulauan_" * 3
AUDIT = "paper,model,where,figure,printed,recomputed,agrees,note\n"
AUDIT += "Synthetic,sir,Table 1,R0,'0.5,0.75,False,A cause.\nSynthetic,sir,Table 1,mu,'2,2,True,\n"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("site é")
    values = zip([*synthetic.ODD_NAMES, LONG, "Piauí"], [10, 2, 0.5, 3], strict=True)
    regions = {name: {"sir": {"r0": (r0, r0 / 2, r0 * 2)}} for name, r0 in values}
    regions["Failed"] = {"sir": {"status": "failed", "note": "a synthetic failure"}}
    synthetic.write(root, {"Alone": {"spillover": {"held": (30,)}}}, "one")
    synthetic.write(root, regions, "many", "detailed_regions: 1, formats: [svg]")
    store(root / "results/audit", [("audit.csv", AUDIT)], {})
    for dataset in ("one", "many"):
        report(Workspace(root), dataset)
    compare(Workspace(root))
    return root / "results"


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=BROWSER)


@pytest.fixture
def page(browser):
    page = browser.new_page(viewport={"width": 400, "height": 800}, offline=True)
    yield page
    page.close()


def crawl(page, start):
    """Follow every link; return the title of each page that was reached, and all faults."""
    faults, titles, waiting = [], {}, [start.as_uri()]
    page.on("console", lambda message: message.type == "error" and faults.append("console"))
    page.on("pageerror", lambda _: faults.append("script"))
    page.on("dialog", lambda dialog: (faults.append("dialog"), dialog.dismiss()))
    page.on("request", lambda x: x.url.startswith(("file:", "data:")) or faults.append("network"))
    for url in waiting:
        page.goto(url)
        page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
        titles[url] = page.inner_text("h1")
        if page.evaluate("[...document.images].some(x => !x.naturalWidth || !x.alt)"):
            faults.append("image")
        spare = "all => all.map(x => x.scrollWidth - x.clientWidth)"
        if max(page.locator("html, .wide").evaluate_all(spare)) > 0:
            faults.append("sideways")
        for link in page.evaluate("[...document.links].map(x => x.href)"):
            target, anchor = urldefrag(link)
            path = Path(url2pathname(urlparse(target).path))
            if not path.is_file() or (
                anchor and f'id="{anchor}"'.encode() not in path.read_bytes()
            ):
                faults.append("link")
            elif path.suffix == ".html" and target not in waiting:
                waiting.append(target)
    return titles, faults


def test_every_page_is_reached_whole_offline_and_on_a_phone(page, site):
    titles, faults = crawl(page, site / "index.html")
    assert faults == []
    assert len(titles) == len(list(site.rglob("*.html"))) == 9
    assert {*synthetic.ODD_NAMES, LONG, "Alone", "Audit of the papers"} <= set(titles.values())


def test_the_crawl_finds_each_kind_of_fault(page, tmp_path):
    html = """<h1 style="width: 500px">Broken</h1><img src="none.png"><a href="none.html">x</a>
    <img src="http://127.0.0.1/offline.png"><script>alert(1); undefined.x</script>"""
    (tmp_path / "index.html").write_text(html, encoding="utf-8")
    faults = set(crawl(page, tmp_path / "index.html")[1])
    assert faults == {"sideways", "image", "link", "console", "network", "dialog", "script"}


@pytest.mark.parametrize("file", ["index.html", "many/report/index.html"])
def test_regions_are_sorted_by_number_and_searched(page, site, file):
    page.goto((site / file).as_uri())
    table = page.locator("table.sortable").first
    names = table.locator("tbody tr:visible td:first-child")
    rising = [LONG, synthetic.ODD_NAMES[1], "Piauí", synthetic.ODD_NAMES[0]]
    for order in (rising, rising[::-1]):
        table.get_by_role("button", name="sir (people)").click()
        assert names.all_inner_texts() == [*order, "Failed"]
    page.fill("input", "PIAUI")
    assert page.locator("tbody tr:visible td:first-child:has(a)").all_inner_texts() == ["Piauí"]


def test_printing_unfolds_every_model(page, site):
    page.goto((site / "one/report/index.html").as_uri())
    assert page.locator("details:not([open])").count() > 0
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
