"""Files that can be misread. The figure is right, or it is empty and a warning names the heading."""

import pytest

from tests.registers.invented import rows, warned

# MEPC.364(79), 2.2.1.
HFO, LFO, MGO = 3.114, 3.151, 3.206
BOTH = 5000 * HFO + 900 * MGO


def ship(headings, cells):
    return f"Name,Type,{headings}\nAlder,Bulker,{cells}\n"


def year(headings, cells):
    return ship(f"Reporting year,{headings}", f"2023,{cells}")


def figures(register, name="co2_t"):
    return register.ship_years[name].to_list()


@pytest.mark.parametrize("other", ["HFO 2024", "HFO"])
def test_ignoring_one_column_leaves_another_years(read_text, other):
    register = read_text(ship(f"HFO 2023,MGO 2023,Distance 2023,{other}", "5000,900,55000,1200"), ignore=[other])
    assert (figures(register), register.warnings) == (pytest.approx([BOTH]), [])


def test_a_heading_without_its_year_is_ignored_in_every_year(read_text):
    register = read_text(ship("HFO 2022,Heel 2022,HFO 2023,Heel 2023", "1000,5,1000,7"), ignore=["Heel"])
    assert (figures(register), register.warnings) == (pytest.approx([1000 * HFO] * 2), [])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fuel", "settings", "factors"),
    [
        ("VLSFO", {"columns": {"hfo_t": "VLSFO 2021", "lfo_t": "VLSFO 2022"}}, [HFO, LFO, None]),
        ("VLSFO", {"columns": {"hfo_t": "VLSFO", "lfo_t": "VLSFO 2022"}}, [HFO, LFO, HFO]),
        ("VLSFO", {"columns": {"hfo_t": ["VLSFO 2021", "VLSFO 2022"]}}, [HFO, HFO, HFO]),
        ("VLSFO", {"columns": {"hfo_t": "VLSFO 2021"}, "ignore": ["VLSFO 2023"]}, [HFO, HFO]),
        ("HFO", {"columns": {"lfo_t": "HFO 2022"}}, [HFO, LFO, HFO]),
    ],
)
def test_each_year_keeps_its_own_grade(read_text, fuel, settings, factors):
    register = read_text(ship(f"{fuel} 2021,{fuel} 2022,{fuel} 2023", "1000,1000,1000"), **settings)
    assert figures(register) == pytest.approx([factor and 1000 * factor for factor in factors])
    assert warned(register, "'VLSFO 2023'") == (None in factors)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("title", "empty"),
    [
        *((title, ["distance_nm"]) for title in ("Distance: km", "Kilometres sailed", "Distance = statute miles")),
        *(
            (title, ["co2_t"])
            for title in ("Fuel consumption 2023 - m3", "Fuel 2023 m³", "Fuel: '000 t", "Fuel: t/day")
        ),
        *((title, []) for title in ("Fuel: mt; distance: nm", "Owner: K Line", "Our 174,000 m3 ships", "Wind: km/h")),
    ],
)
def test_a_unit_anywhere_in_a_title_is_asked_about(read_text, title, empty):
    register = read_text(f'"{title}"\n' + year("HFO,Distance", "5000,55000"))
    assert [name for name in ("co2_t", "distance_nm") if figures(register, name) == [None]] == empty
    assert len(register.warnings) == len(empty)


@pytest.mark.parametrize(
    ("heading", "tonnes"), [("VLSFOm3", None), ("m3VLSFO", None), ("VLSFOLTR", None), ("VLSFOkg", 5), ("Produkt", 5000)]
)
def test_a_unit_that_is_attached_to_a_mapped_heading(read_text, heading, tonnes):
    register = read_text(year(heading, 5000), columns={"hfo_t": heading})
    assert figures(register) == pytest.approx([tonnes and tonnes * HFO])
    assert warned(register, f"'{heading}'") == (tonnes is None)


@pytest.mark.slow
@pytest.mark.parametrize("unit", ["m3", "kg", "Litres", "m³", "lbs", "MWh"])
def test_a_column_of_units_under_an_unknown_heading_is_asked_about(read_text, unit):
    register = read_text(year("HFO,Measured as", f"5000,{unit}"))
    assert figures(register) == [None]
    assert warned(register, "'Measured as'")


@pytest.mark.parametrize("word", ["t", "Tonnes", "USD", "daily"])
def test_tonnes_and_words_that_are_no_unit_of_fuel_are_not_asked_about(read_text, word):
    assert figures(read_text(year("HFO,Measured as", f"5000,{word}"))) == pytest.approx([5000 * HFO])


def test_a_unit_in_one_row_does_not_hide_an_amount_in_another(read_text):
    register = read_text(year("HFO,Zork", "5000,kg") + "Birch,Bulker,2023,5000,900\n")
    assert figures(register) == [None, None]


def test_a_column_of_the_units_used(read_text):
    assert figures(read_text(year("HFO (t),MGO,Units used", "5000,900000,kg"))) == pytest.approx([BOTH])
    register = read_text(year("HFO (t),MGO,Units used", "5000,900,m3"))
    assert figures(register) == [None]
    assert warned(register, "'MGO'")


@pytest.mark.parametrize(
    ("headings", "cells", "is_eus"),
    [
        ("HFO (m tonnes),MGO (m tonnes)", "5000,900", False),
        ("Total fuel consumption [m tonnes],HFO,MGO", "5900,5000,900", False),
        ("CO2 (m tonnes)", BOTH, False),
        ("Total CO2 emissions [m tonnes],Distance (nm)", f"{BOTH},55000", False),
        ("Total CO₂ emissions [m tonnes]", BOTH, True),
    ],
)
def test_an_owners_table_is_not_taken_for_the_eus(read_text, headings, cells, is_eus):
    register = read_text(f"IMO Number,Ship type,Reporting Period,{headings}\n1000019,Bulk carrier,2023,{cells}\n")
    assert (figures(register), figures(register, "scope") == ["eu"]) == (pytest.approx([BOTH]), is_eus)


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("DWT", ["28500", "35000", "63500"]),
        ("DWT,EEDI", ["28500,6.1", "35000,5.5", "63500,4.1"]),
        ("DWT,GT,EEDI", ["28500,17000,6.1", "35000,19000,5.5", "63500,36000,4.1"]),
    ],
)
def test_a_ship_that_adds_up_by_chance_is_doubted_and_kept(read_text, headings, cells):
    register = read_text(f"Name,Type,{headings}\n" + "".join(map("{},Bulker,{}\n".format, "ABC", cells)))
    assert rows(register, "dwt_t") == [(28500,), (35000,), (63500,)]
    assert register.problems.select("source_row", "action").rows() == [(4, "doubtful")]


def test_a_bare_speed_gives_no_distance_until_it_is_mapped(read_text):
    text = year("Speed,Days at sea,HFO (t)", "14.5,250,5000")
    register = read_text(text)
    assert figures(register, "distance_nm") == [None]
    assert warned(register, "'Speed'", "mean_speed_kn")
    register = read_text(text, columns={"mean_speed_kn": "Speed"})
    assert (figures(register, "distance_nm"), register.warnings) == ([14.5 * 250 * 24], [])


@pytest.mark.parametrize("line", ["Ro-Pax,5000,16000,22", "Container Ship,190000,32000,19"])
def test_a_power_that_may_be_one_engines_is_named(read_text, line):
    register = read_text(f"Name,Type,DWT,Power,Speed,No. of engines\nAlder,{line},2\n")
    assert warned(register, "'Power'", "one engine")


@pytest.mark.slow
@pytest.mark.parametrize("heading", ["Idle (t)", "Idle", "Reefer (t)", "Dry dock (mt)", "Voyage total (t)"])
def test_tonnes_of_what_has_no_weight_may_be_fuel(read_text, heading):
    register = read_text(year(f"HFO at sea (t),HFO in port (t),{heading}", "4000,500,500"))
    assert figures(register) == [None]
    assert warned(register, f"'{heading}'")


def test_idle_time_and_weighed_things_are_no_fuel(read_text):
    register = read_text(year("HFO,Idle days,Idle time,Cargo (t),Fresh water (t)", "5000,12,288,700000,900"))
    assert (figures(register), register.warnings) == (pytest.approx([5000 * HFO]), [])


@pytest.mark.parametrize("heading", ["Corrected (t)", "Fuel oil (t)"])
def test_a_mapped_column_that_names_no_fuel_is_not_added_to_a_known_one(read_text, heading):
    text, columns = year(f"HFO (t),{heading}", "5000,4900"), {"hfo_t": heading}
    register = read_text(text, columns=columns)
    assert figures(register) == [None]
    assert warned(register, "'HFO (t)'")
    assert figures(read_text(text, columns=columns, ignore=["HFO (t)"])) == pytest.approx([4900 * HFO])
