"""The dashboard of a real cluster says what is so, whatever its user or its coordinator has just done."""

import json
import re
from pathlib import Path

from selenium.webdriver.support.select import Select

from browser import Browser
from shell import MEANMESH, run, until
from test_operator import agent
from watching import Meanmesh, free_port

NAMES = ("attic", "cellar", "hall", "shed")


class Page(Browser):
    def choose(self, quantity):
        until(quantity, lambda: any(quantity in text for text in self.texts("#quantities button")))
        self.driver.find_element("xpath", f"//nav[@id='quantities']/button[contains(., '{quantity}')]").click()
        self.shows("#tiles > :first-child dt", quantity)

    def apply(self, value):
        self.find("#target").clear()
        self.find("#target").send_keys(value)
        self.find("#apply").click()

    def field(self):
        return self.find("#target").get_attribute("value")


def survives_a_stop(page, hub, restart):
    hub.process.terminate()
    hub.process.wait()
    page.shows("#status", "The coordinator has stopped")
    hub = restart()
    page.shows('#status[data-state="ok"]', "All is well.")
    page.shows("#connection", "Connected")
    return hub


def refuses_a_budget_that_pays_for_nothing(page):
    Select(page.find("#kind")).select_by_value("budget")
    assert page.field() == ""
    page.apply("0.01")
    page.shows("#answer", "Give at least 0.25")
    Select(page.find("#kind")).select_by_value("rmse")
    assert page.field() == "0.05"


def refuses_in_the_words_of_the_form(page):
    Select(page.find("#protocol")).select_by_value("live-gossip")
    Select(page.find("#kind")).select_by_value("max_error")
    page.apply("0.1")
    until("a refusal", lambda: (said := page.texts("#answer")[0]) and "0.25" not in said)
    assert "applies" not in page.texts("#answer")[0] and "--" not in page.texts("#answer")[0], page.texts("#answer")


def keeps_both_changes_made_in_a_pause(page, targets):
    page.find("#pause").click()
    page.shows("#pause", "Resume")
    for quantity, value in (("temperature", "0.1"), ("humidity", "1")):
        page.choose(quantity)
        page.apply(value)
        page.shows("#answer", "It applies when the run is resumed.")
    page.choose("temperature")
    until("the first change in the form", lambda: page.field() == "0.1")
    page.find("#pause").click()
    until("both targets", lambda: [round(target, 6) for target in targets()] == [0.01, 1])


def shows_errors_in_the_chosen_unit_with_ages(page):
    page.choose("humidity")
    page.shows("#scale-end", "2 %")
    until("RMSEs in %", lambda: all(text.endswith(" %") for text in page.texts('#nodes td[data-title="RMSE"]')))
    until("levels with ages", lambda: all(
        re.fullmatch(r"[\d.]+ %, \d+ s ago", text) for text in page.texts('#nodes td[data-title="Level"]')))
    page.choose("temperature")
    page.shows("#scale-end", "0.2 °C")
    assert sum("up to 20" in text for text in page.texts("#tiles > div")) == 2


def tells_contributors_from_nodes_that_are_up(page):
    Path("shed.t").unlink()
    page.shows("#tiles", "of 3 nodes")
    page.shows("#tiles > :nth-child(6)", "4 of 4are up3 in the average")
    page.shows('#status[data-state="warning"]', "shed")
    page.find('#nodes [aria-label="Begin maintenance of shed"]').click()
    page.shows('#status[data-state="ok"]', "In maintenance: shed.")
    Path("shed.t").write_text("21000\n")
    until("the button", lambda: page.texts('#nodes [aria-label="End maintenance of shed"]'))
    page.find('#nodes [aria-label="End maintenance of shed"]').click()
    page.shows("#tiles", "4 in the average")


def asks_for_a_new_token(page, hub, restart):
    hub.process.terminate()
    hub.process.wait()
    Path("token").write_text("the-second-token\n")
    hub = restart()
    page.shows("#status", "Enter the new one")
    page.find("#token-form input").send_keys("the-second-token\n")
    page.shows('#status[data-state="ok"]', "All is well.")
    return hub


def exports_dead_nodes_as_such(page, hub, agents):
    for process in agents[1:]:
        process.kill()
    page.shows("#tiles", "1 of 4")
    hub.process.terminate()
    hub.process.wait()
    run(MEANMESH, "runs", "export", "--store", "state/runs.db", "--output", "report.html")
    page.driver.get(Path("report.html").resolve().as_uri())
    page.shows('.status[data-state="warning"]', "no contact with cellar, hall, shed")


def test_through_stops_changes_and_faults(cleanup):
    port = free_port()
    Path("token").write_text("the-first-token\n")
    options = (f"coordinator --listen 127.0.0.1:{port} --nodes 4 --interval 100ms --protocol live-tree --state state"
               " --quantities temperature,humidity --rmse temperature=0.05,humidity=0.5 --outliers off"
               f" --http 127.0.0.1:{free_port()} --http-token-file token")
    hub = Meanmesh(cleanup, options)
    agents = []
    for name in NAMES:
        Path(f"{name}.t").write_text("21000\n")
        agents.append(agent(cleanup, port, name, f"temperature=sysfs:{name}.t", "--sensor", "humidity=sim:bme280:humidity",
                            "--unit", "temperature=°C,humidity=%"))
    page = Page(cleanup)
    page.driver.get(hub.url + "?token=the-first-token")
    page.shows('#status[data-state="ok"]', "All is well.")

    def restart():
        return Meanmesh(cleanup, options)

    def targets():
        return [own["target_distortion"] for own in json.loads(hub.get("api/run", "the-first-token"))["quantities"]]

    hub = survives_a_stop(page, hub, restart)
    keeps_both_changes_made_in_a_pause(page, targets)
    shows_errors_in_the_chosen_unit_with_ages(page)
    tells_contributors_from_nodes_that_are_up(page)
    hub = asks_for_a_new_token(page, hub, restart)
    exports_dead_nodes_as_such(page, hub, agents)


def test_of_what_its_form_cannot_do(cleanup):
    live = Meanmesh(cleanup, "run --live --nodes 4 --protocol live-tree --rmse 0.05 --http 0")
    page = Page(cleanup)
    page.driver.get(live.url)
    page.shows("#tiles", "4 of 4")
    refuses_a_budget_that_pays_for_nothing(page)
    refuses_in_the_words_of_the_form(page)
    page.shows('#status[data-state="ok"]', "All is well.")
