"""Times pages of `ecgz compare --html` in headless Chromium: bench/report_page.py PAGE.html...

Times are CPU time of the page's main thread, so that other work on the machine does not count.
"""

import os
import shutil
import sys
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

JUMPS = 20
# Reading a pixel makes the canvas carry out what it was told to draw.
JUMP_ABOUT = """(jumps) => {
  for (let i = 0; i < jumps; i++) {
    goTo((duration * (i + 0.5)) / jumps);
    byId("paper").getContext("2d").getImageData(0, 0, 1, 1);
  }
}"""
HAS_TRACE = "() => typeof view !== 'undefined' && view.lanes[0]?.samples.absent.length === 0"


def time_page(browser: Browser, path: Path) -> str:
    page = browser.new_page(offline=True, viewport={"width": 1400, "height": 900})
    page.set_default_timeout(0)
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable")

    def cpu_seconds() -> float:
        metrics = tools.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime"))

    page.goto(path.resolve().as_uri(), wait_until="commit")
    page.wait_for_function(HAS_TRACE, polling=50)
    drawn = cpu_seconds()
    page.wait_for_load_state()
    loaded = cpu_seconds()
    page.evaluate(JUMP_ABOUT, JUMPS)
    jump = (cpu_seconds() - loaded) / JUMPS
    page.close()
    return (
        f"{path}: {path.stat().st_size / 1e6:.1f} MB, first trace after {drawn:.2f} s, "
        f"loaded after {loaded:.2f} s, {1000 * jump:.0f} ms a jump"
    )


def main() -> None:
    with sync_playwright() as playwright:
        chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
        browser = playwright.chromium.launch(executable_path=chromium)
        for name in sys.argv[1:]:
            print(time_page(browser, Path(name)))


if __name__ == "__main__":
    main()
