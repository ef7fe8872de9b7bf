"""Each vendor's layout, on invented ships."""

from datetime import date

import pytest

from tests.registers.invented import problems, read, rows, warned, write, write_sheets

PARTICULARS = ("imo_number", "name", "ship_type", "dwt_t", "gross_tonnage", "mcr_kw", "speed_kn", "build_year")
ONE = (1000019, "Example One", "bulk_carrier", 81200, 44000, 9930, 14.2, 2016)


@pytest.mark.parametrize(("heading", "built"), [("Built Date", "2016-03"), ("Build Year", "2016")])
def test_seaweb(read_text, heading, built):
    register = read_text(
        f"IMO/LR/IHS No.,Name of Ship,Ship Type,Deadweight,GT,{heading},Service Speed,Total KW Main Eng,Status\n"
        f'1000019,Example One,Bulk Carrier,"81,200","44,000",{built},14.20,"9,930",In Service/Commission\n'
        f'1000021,Example Two,Crude Oil Tanker,"305,815","160,100",{built},15.5,"27,160",Broken Up\n'
    )
    assert register.sources[0].layout == "seaweb"
    assert rows(register, *PARTICULARS)[0] == ONE
    assert rows(register, "dwt_t", "status") == [(81200, "in_service"), (305815, "scrapped")]
    assert (problems(register), register.warnings) == ([], [])


def test_sp_feed_takes_zero_as_unknown(read_text):
    register = read_text(
        "LRIMOShipNo|ShipName|ShiptypeLevel5|StatCode5|Deadweight|GrossTonnage|YearOfBuild|Speed|"
        "TotalKilowattsofMainEngines|PropulsionType|ShipStatus\n"
        "1000019|Example One|Bulk Carrier|A21A2BC|81200|44000|2016|14.20|9930|Oil Engine(s), Direct Drive|Laid-Up\n"
        "1000021|Example Two|LNG Tanker|A11A2TN|0|0|0|0.00|0|Steam Turbine(s), Geared Drive|Keel Laid\n".replace(
            "|", "\t"
        )
    )
    assert register.sources[0].layout == "sp_feed"
    assert rows(register, *PARTICULARS) == [ONE, (1000021, "Example Two", "lng_carrier", *[None] * 5)]
    assert rows(register, "propulsion", "status") == [("conventional", "in_service"), ("non_conventional", "on_order")]
    assert (problems(register), register.warnings) == ([], [])


def test_fairplay_prefers_kilowatts(read_text):
    register = read_text(
        "IMO_No,Vessel_Name,Main_Vessel_Type,Dwt,Gt,Speed,Engine_HP_Total,Engine_KW_Total,Due_or_Delivered\n"
        "1000019,Example One,Bulker,81200,44000,14.2,13000,9930,2016-03-01 00:00:00\n"
    )
    assert (register.sources[0].layout, rows(register, *PARTICULARS)) == ("fairplay", [ONE])


@pytest.mark.slow
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("heading", "power", "mcr_kw"),
    [("HP Total\nPropulsion", "10,000", 7354.9875), ("Engine Derived Total Mechanical Propulsion (kW)", "9,930", 9930)],
)
def test_clarksons(tmp_path, suffix, heading, power, mcr_kw):
    table = [
        ["Listing"],
        [],
        ["IMO Number", "Name", "Type", "Dwt", heading, "Speed (knots)", "Service Speed (knots)", "Built Date"],
        [1000019, "Example\nOne", "Pure Car Carrier", "18,200", power, 21.5, 19.5, "01-Jan-2020"],
        [],
        ["Supplied for internal use only, and without warranty."],
    ]
    table[2] += ["Keel Laid Date", "Contract Date", "Status"]
    table[3] += ["15-Dec-2018", "02-Mar-2017", "In Service"]
    register = read(write(tmp_path / f"listing.{suffix}", table))
    assert register.sources[0].layout == "clarksons"
    assert rows(register, "name", "ship_type", "dwt_t", "mcr_kw", "speed_kn") == [
        ("Example One", "vehicle_carrier", 18200, pytest.approx(mcr_kw), 19.5)
    ]
    dates = rows(register, "contract_date", "keel_date", "delivery_date")
    assert dates == [(date(2017, 3, 2), date(2018, 12, 15), date(2020, 1, 1))]
    assert (register.sources[0].n_rows, register.warnings) == (2, [])


def test_clarksons_mixed_speed_is_used_with_a_warning(read_text):
    register = read_text("IMO Number,Type,HP Total Propulsion,Speed (knots),Built\n1000019,Bulker,9000,15.1,2016\n")
    assert rows(register, "speed_kn", "build_year", "delivery_date") == [(15.1, 2016, None)]
    assert warned(register, "Speed (knots)", "trial")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cell", "kind", "index"),
    [
        ("EIV (5.2 gCO₂/t·nm)", "EIV", 5.2),
        ("EEDI (14.125 gCO₂/t·nm)", "EEDI", 14.125),
        ("EEXI (4 gCO₂/t·nm)", "EEXI", 4),
        ("7.5 gCO₂/t·nm", None, 7.5),
        ("7.5", None, 7.5),
        ("EIV", None, None),
        ("Not Applicable", None, None),
        ("Not Applicable (9.1 gCO₂/t·nm)", None, None),
        ("EEDI (0 gCO₂/t·nm)", None, None),
        ("EIV (45000 gCO₂/t·nm)", None, None),
    ],
)
def test_mrv(tmp_path, cell, kind, index):
    table = [
        ["Ship"],
        [],
        ["IMO Number", "Name", "Ship type", "Technical efficiency", "Additional information", "Additional information"],
        ["1000019", "EXAMPLE ONE", "Ro-pax ship", cell],
    ]
    register = read(write(tmp_path / "mrv.xlsx", table))
    assert register.sources[0].layout == "mrv"
    assert rows(register, "ship_type", "reported_kind", "reported_index") == [("roro_passenger", kind, index)]
    is_gap = cell.startswith(("Not Applicable", "EEDI (0 ")) or cell == "EIV"
    assert problems(register) == ([] if index or is_gap else [(4, "reported_index", cell, "rejected")])


def test_marad(tmp_path):
    table = [
        ["Merchant fleet report"],
        ["Total Ships", 2, "Gross Tons", 150_000],
        [],
        ["IMO NUMBER", "Vessel Name", "Ship Type", "Gross Tons", "Deadweight Tons", "Year of Build"],
        [1000019, "EXAMPLE ONE", "Tanker", "110,000", "190,500", 2005],
        [1000021, "EXAMPLE TWO", "Ro-Ro", 40000, 19000, 1999],
    ]
    register = read(write_sheets(tmp_path / "list.xlsx", {"Cover": [], "Ships": table}))
    assert register.sources[0].layout == "marad"
    assert rows(register, "ship_type", "dwt_t", "source_row") == [("tanker", 190500, 5), ("roro_cargo", 19000, 6)]
