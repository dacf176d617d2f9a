"""A coordinator's history, in its API and in the dashboard's chart."""

import json
from pathlib import Path

from selenium.webdriver import ActionChains

from browser import Browser
from shell import until
from watching import Meanmesh, free_port

# Keeps each plot that the page makes, by its container.
SPY = """addEventListener('DOMContentLoaded', () => {
    const show = Chart.prototype.show;
    window.drawn = {};
    Chart.prototype.show = function (...all) { drawn[this.container.id] = this; return show.apply(this, all); };
})"""


def test_chart_has_the_past_of_before_a_restart_its_events_and_the_present(cleanup):
    address = f"127.0.0.1:{free_port()}"
    options = (f"coordinator --nodes 2 --listen {address} --protocol live-tree --interval 100ms --max-error 0.1"
               f" --quantities wind,wind.direction --state state --http {free_port()}")

    def blow(**degrees):
        for name, value in degrees.items():
            Path("draft").write_text(f"{value}\n")
            Path("draft").replace(name)

    def plotted():
        return page.script("return drawn.average?.data.at(-1) ?? []")

    def near(values, wanted):
        return sum(value is not None and abs(value - wanted) <= 0.1 for value in values)

    blow(a=340, b=10)
    first = Meanmesh(cleanup, options, "first")
    agents = {name: Meanmesh(cleanup, f"agent --name {name} --coordinator {address} --sensor wind=sysfs:{name}:1", name)
              for name in "ab"}
    page = Browser(cleanup)
    page.driver.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", {"source": SPY})
    page.driver.get(first.url)
    until("the first samples", lambda: near(plotted(), 175) >= 10)
    first.process.terminate()
    first.process.wait(60)

    blow(a=30, b=50)
    second = Meanmesh(cleanup, options, "second")
    page.driver.get(second.url)
    page.complaints()
    until("the samples of both processes", lambda: near(plotted(), 175) >= 10 and near(plotted()[-1:], 40))
    agents["b"].process.kill()
    until("the present", lambda: near(plotted()[-1:], 30))
    lost = until("the event", lambda: page.script("return drawn.average.events.find(each => each.kind === 'lost')"))
    second.control(action="pause")
    page.shows("#connection", "Paused")

    def point_at_the_event():
        plot = page.find("#average .u-over")
        left = page.script("return drawn.average.plot.valToPos(arguments[0], 'x')", lost["at"])
        offset = min(left, plot.size["width"] - 2) - plot.size["width"] / 2
        ActionChains(page.driver).move_to_element_with_offset(plot, int(offset), 0).perform()
        return lost["text"] in page.texts("#average-key")[0]

    until("the event's text", point_at_the_event)
    page.find("#quantities button:last-child").click()
    until("the directions", lambda: near(plotted(), 355) >= 10 and not near(plotted(), 175))
    page.find("#spans button:last-child").click()
    until("a request for all", lambda: page.script(
        "return performance.getEntriesByType('resource').some(each => each.name.includes('history?last=&'))"))
    page.resize(360, 740)
    until("the page to fit a phone", lambda: page.script("return document.documentElement.scrollWidth") == 360)
    assert page.complaints() == []

    history = json.loads(second.get("api/history?quantity=wind"))
    means = [mean for mean in history["mean"] if mean is not None]
    assert near(means[:1], 175) and near(means[-1:], 30), means
    assert [event["text"] for event in history["events"]].count(lost["text"]) == 1
