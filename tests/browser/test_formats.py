"""Binary files and graphs, given to the Network page."""

import pytest
from playwright.sync_api import expect

from tests.support.page import press
from tests.web.test_network_formats import samples


@pytest.mark.slow
def test_the_upload_takes_a_graph_lines_a_workbook_and_a_matrix(visit):
    from tests.io import test_omx as matrices, test_workbooks as books

    page = visit("/network")
    sets = [files for files, options, _ in samples() if not options]
    sets += [{"a.xlsx": books.WHOLE}, {"r.csv": matrices.ROADS.encode(), "t.omx": matrices.omx()}]
    for files, form in zip(sets, ["GraphML", "GeoJSON", "workbook", "OMX"], strict=True):
        given = [{"name": x, "mimeType": "", "buffer": data} for x, data in files.items()]
        page.set_input_files("#network-upload input", given)
        if len(files) > 1:  # over an open network, several files are shown first
            expect(page.locator("#tray")).to_contain_text(f"({form})", timeout=30_000)
            press(page, "Open")
        expect(page.locator("#report")).to_contain_text(f"({form})", timeout=30_000)
    expect(page.locator("#network-total")).to_contain_text("2540", timeout=30_000)
