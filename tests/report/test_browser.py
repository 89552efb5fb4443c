"""The pages in a real browser, opened from files. The results in them are synthetic."""

import re
import shutil
from pathlib import Path
from urllib.parse import urldefrag, urlparse
from urllib.request import url2pathname

import pytest
import synthetic

from leptofit.results.areas import Area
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
AREA_NAMES = ["One", "Two", "PIAUI", "Failed", "</title></svg><img src=x onerror=alert(1)>"]
WIDTHS = pytest.mark.parametrize("width", [400, 1280])


def rated(rate):
    more = {
        "indicators": [synthetic.indicator("incidence", rate, rate / 2, rate * 2)],
        "alerts": [synthetic.alert(15, 14 if rate == 3 else 20)],
    }
    return {"r0": (rate, rate / 2, rate * 2), "more": more}


def square(place):
    return [[400 * place + x, y] for x, y in [(0, 0), (400, 0), (400, 400), (0, 400)]]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    root = tmp_path_factory.mktemp("site é")
    rates = dict(zip([*synthetic.ODD_NAMES, LONG, "Piauí"], [10, 2, 0.5, 3], strict=True))
    regions = {name: {"spillover": rated(rate)} for name, rate in rates.items()}
    regions["Failed"] = {"spillover": {"status": "failed", "note": "a synthetic failure"}}
    shown = [*zip(AREA_NAMES, [*synthetic.ODD_NAMES, "Piauí", "Failed", ""], strict=True)]
    areas = [Area(*names, [square(n)]) for n, names in enumerate(shown)]
    models = {name: {"held": (30,)} for name in ("spillover", "sir")}
    synthetic.write(root, {"Alone": models}, "one", indicators=rated(2)["more"]["indicators"])
    synthetic.write(root, regions, "many", "detailed_regions: 1, formats: [svg]", areas)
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
    assert len(titles) == len(list(site.rglob("*.html"))) == 11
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
    page.evaluate("document.querySelectorAll('details').forEach(x => x.open = true)")
    table = page.locator("table.sortable", has_text="spillover (rats)").first
    names = table.locator("tbody tr:visible td:first-child")
    rising = [LONG, synthetic.ODD_NAMES[1], "Piauí", synthetic.ODD_NAMES[0]]
    for order in (rising, rising[::-1]):
        table.get_by_role("button", name="spillover (rats)").click()
        assert names.all_inner_texts() == [*order, "Failed"]
    page.fill("input", "PIAUI")
    assert set(
        page.locator("[data-search] :is(td, .ruled, .small) a:visible").all_inner_texts()
    ) == {"Piauí"}


def test_a_region_that_no_index_lists_is_found_and_reached(page, tmp_path, monkeypatch):
    monkeypatch.setattr("leptofit.report.site.MOST_LISTED", 2)
    monkeypatch.setattr("leptofit.report.site.MOST_ON_A_PAGE", 3)
    rates = dict(zip(["A", "B", "Piauí", *synthetic.ODD_NAMES], [9, 8, 4, 2, 1], strict=True))
    regions = {name: {"spillover": rated(rate)} for name, rate in rates.items()}
    synthetic.write(tmp_path, regions, "many", "detailed_regions: 0")
    report(Workspace(tmp_path), "many")
    compare(Workspace(tmp_path))
    titles, faults = crawl(page, tmp_path / "results/index.html")
    assert faults == []
    assert set(rates) <= set(titles.values())
    for file in ("index.html", "many/report/index.html", "many/report/regions-2.html"):
        for typed, name in [("PIAUI", "Piauí"), *zip(*[synthetic.ODD_NAMES] * 2, strict=True)]:
            page.goto((tmp_path / "results" / file).as_uri())
            page.fill("input", typed)
            page.click(".found a")
            assert page.inner_text("h1") == name


@WIDTHS
@pytest.mark.parametrize("dataset", ["one", "many"])
def test_the_first_screen_is_short_and_a_click_unfolds_the_rest(page, site, dataset, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((site / dataset / "report/index.html").as_uri())
    assert 20 < len(page.inner_text(".answer").split()) <= 120
    plot = page.locator(".chart > svg").first.bounding_box()
    assert plot["width"] > 280
    assert plot["y"] + plot["height"] < 800
    assert not re.search("posterior|prior", page.inner_text("main").partition("For the")[0])
    page.click("header a[href='#methods']")
    assert page.get_by_text("We fitted a compartmental model").first.is_visible()


@WIDTHS
def test_the_map_is_shaded_by_incidence_leads_to_regions_and_lists_the_unmatched(page, site, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((site / "many/report/index.html").as_uri())
    shapes = page.locator(".map path")
    fills = dict(
        shapes.evaluate_all("all => all.map(x => [x.textContent, getComputedStyle(x).fill])")
    )
    light = {name: sum(map(int, re.findall(r"\d+", fill))) for name, fill in fills.items()}
    high, low = synthetic.ODD_NAMES
    labels = [f"{high}: 10 (5.0 to 20)", "Piauí: 3.0 (1.5 to 6.0)", f"{low}: 2.0 (1.0 to 4.0)"]
    assert light[labels[0]] < light[labels[1]] <= light[labels[2]]
    assert len({fills[x] for x in (*labels[:2], "Failed", AREA_NAMES[-1])}) == 4
    assert page.locator(".map path.above").all_text_contents() == [labels[1]]
    listed = " ".join(page.locator(".unmatched").all_inner_texts())
    assert LONG in listed
    assert AREA_NAMES[-1] in listed
    shapes.filter(has_text="Piauí").click()
    assert page.inner_text("h1") == "Piauí"
    assert page.locator("figure.corner path").count() > 0  # though it has no files of figures


@WIDTHS
@pytest.mark.parametrize("dataset", ["one", "many"])
def test_the_single_file_is_whole_wherever_it_is_sent(page, site, tmp_path, dataset, width):
    page.set_viewport_size({"width": width, "height": 800})
    sent = Path(shutil.copy(site / dataset / f"report/leptofit-{dataset}.html", tmp_path))
    titles, faults = crawl(page, sent)
    assert (len(titles), faults) == (1, [])
    assert page.locator("img").count() > 0
    if dataset == "many":
        page.reload()
        page.locator(".map path.above").click()
        assert page.get_by_text("The latest count of cases in Piauí").is_visible()


@WIDTHS
def test_a_page_prints_as_one_sheet_and_what_was_unfolded_follows(page, site, width):
    def sheets():
        return len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))

    page.set_viewport_size({"width": width, "height": 800})
    for file in (
        "many/report/index.html",
        "many/report/leptofit-many.html",
        "one/report/index.html",
    ):
        page.goto((site / file).as_uri())
        assert sheets() == 1
    page.click("#warnings summary")
    assert sheets() == 2
