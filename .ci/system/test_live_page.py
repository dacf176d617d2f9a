"""The dashboard and the HTML report, in headless Chromium."""

import json
import math
import signal
from pathlib import Path

from selenium.webdriver.common.keys import Keys

from browser import Browser
from shell import MEANMESH, run, until
from watching import Meanmesh, certificate

MARKUP = "<img src=x onerror=alert(1)></script>"
TOKEN = "c2Vj+cmV0/c2VjcmV0=="
# Reads a copy, as Chromium complains of a canvas that is read twice.
INKED = """return [...document.querySelectorAll('canvas')].filter(canvas => {
    if (!canvas.width || !canvas.height) return false;
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
    copy.drawImage(canvas, 0, 0);
    return copy.getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
}).length"""


def readings():
    rows = (",".join(f"{20 + node + math.sin(tick / (9 + node)):.2f}" for node in range(4)) for tick in range(40_000))
    Path("in.csv").write_text(f"hall,attic,{MARKUP},cellar\n" + "\n".join(rows) + "\n")


def test_page_follows_and_steers_a_run_and_its_report_stands_alone(cleanup):
    readings()
    live = Meanmesh(cleanup, "run --input in.csv --block 20 --speed 5 --http 0 --store runs.db")
    page = Browser(cleanup)
    page.driver.get(live.url)

    page.shows("#summary", "4 nodes, tree protocol")
    first = page.texts("#summary")
    until("another block", lambda: page.texts("#summary") != first)
    until("the map and four charts", lambda: page.script(INKED) == 5)
    page.shows("#nodes td", MARKUP)
    assert "Duty cycle" not in page.texts("#nodes th") and not page.find("#links-panel").is_displayed()
    assert "radio" not in live.get("api/nodes") and "duty_cycle" not in live.get("metrics")

    page.find("#protocol").send_keys("flow")
    page.find("#target").clear()
    page.find("#target").send_keys("0.125", Keys.ENTER)
    page.shows("#summary", "flow protocol")
    page.shows("#tiles", "target 0.125")
    latest = json.loads(live.get("api/run"))["block_results"][-1]
    assert (latest["protocol"], latest["target_distortion"]) == ("flow", 1 / 64)

    button = page.find('button[aria-label^="Stop <img"]')
    button.send_keys(Keys.ENTER)
    page.shows('#nodes tr[data-state="lost"]', MARKUP + "lost")
    page.shows("#events", f"Node {MARKUP} is gone")
    page.shows("#tiles", "3 of 4")
    button.send_keys(Keys.ENTER)
    page.shows("#tiles", "4 of 4")

    page.find("#pause").send_keys(Keys.SPACE)
    page.shows("#connection", "Paused")
    page.shows("#runs td", "trellis")
    page.resize(360, 740)
    until("the page to fit a phone", lambda: page.script("return document.documentElement.scrollWidth") == 360)
    assert page.texts("img") == []

    live.process.send_signal(signal.SIGTERM)
    page.shows("#connection", "The run is over")
    assert page.complaints() == []

    live.process.wait(60)
    run(MEANMESH, "runs", "export", "--store", "runs.db", "--output", "report.html")
    page.driver.get(Path("report.html").resolve().as_uri())
    page.shows(".events", f"Node {MARKUP} is gone")
    until("four charts", lambda: page.script(INKED) == 4)
    assert page.texts("img") == []
    assert page.complaints() == []


def test_page_shows_the_links_and_duty_cycles_that_radios_report(cleanup):
    readings()
    Path("edges.csv").write_text(f"from,to,delivery\nhall,attic,1\nattic,{MARKUP},1\nhall,cellar,1\ncellar,hall,0.4\n")
    live = Meanmesh(cleanup, "run --input in.csv --edges edges.csv --protocol live-tree --rmse 0.2 --radio lora"
                             " --transport datagram --speed 10 --http 0 --store runs.db")
    page = Browser(cleanup)
    page.driver.get(live.url)

    page.shows("#links-key", "3 links")
    page.shows("#links tr.doubted", "cellarhall")
    page.shows("#links td", MARKUP)
    until("four duty cycles", lambda: sum("% of 1%" in text for text in page.texts("#nodes td")) == 4)
    assert 'meanmesh_link_delivery{from="cellar",node="hall"}' in live.get("metrics")
    page.resize(390, 740)
    until("the page to fit a phone", lambda: page.script("return document.documentElement.scrollWidth") == 390)
    assert page.texts("img") == [] and page.complaints() == []

    page.script("document.getElementById('protocol').value = 'flow'")
    page.find("#target").send_keys(Keys.ENTER)
    page.shows("#answer", "Lock step cannot run on the radio link layer")
    assert all("400" in complaint for complaint in page.complaints())
    live.control(action="stop", node="hall")
    page.shows("#status", "No border node is connected")
    page.shows("#links-key", "No node")

    live.process.send_signal(signal.SIGINT)
    live.process.wait(60)
    run(MEANMESH, "runs", "export", "--store", "runs.db", "--output", "report.html")
    page.driver.get(Path("report.html").resolve().as_uri())
    page.shows(".links td", MARKUP)
    page.shows(".links td", "% of 1%")
    page.shows(".links th", "A → B")
    assert page.texts("img") == [] and page.complaints() == []


def test_page_opens_with_a_token_over_https_and_tells_of_a_lost_connection(cleanup):
    certificate("web")
    Path("token").write_text(TOKEN + "\n")
    live = Meanmesh(cleanup, "run --source gaussian --nodes 8 --protocol gossip --distortion 1e-3 --speed 2 --http 0"
                             " --http-token-file token --http-certificate web.pem --http-key web.key")
    assert "meanmesh_paused" in live.get("metrics", TOKEN, "web.pem")
    page = Browser(cleanup)
    page.driver.get(live.url)
    page.shows("body", "Open /?token=TOKEN")
    assert any("401" in complaint for complaint in page.complaints())

    page.driver.get(f"{live.url}?token={TOKEN}")
    page.shows("#descent", "Cutset bound")
    assert page.driver.current_url == live.url and live.url.startswith("https://")
    until("the controls", page.find("#pause").is_displayed)
    page.find("#pause").click()
    page.shows("#connection", "Paused")
    assert [complaint for complaint in page.complaints() if "favicon.ico" not in complaint] == []
    assert TOKEN not in live.log.read_text()

    live.process.kill()
    page.shows("#connection", "Connection lost")
