"""Invented fleets that are unusual but have nothing wrong with them. None may draw a warning or a problem."""

import pytest

HEAD = "Name,Type,DWT,Speed"
BULKERS = ["Alder,Bulk Carrier,81200,14.2", "Birch,Bulk Carrier,63500,14.3"]


def fleet(headings, *cells, ships=BULKERS):
    return f"{HEAD},{headings}\n" + "".join(f"{ship},{own}\n" for ship, own in zip(ships, cells, strict=True))


FLEETS = {
    "twin engines": fleet(
        "No. of engines,Main engine power (kW)",
        "2,16780",
        "2,25000",
        ships=["Cedar,Shuttle Tanker,157400,15.1", "Elm,LNG Carrier,94000,19.5"],
    ),
    "power after cranes": fleet("Cranes,Power (kW)", "0,9930", "4,8050"),
    "power after a thruster": fleet("Bow thruster,Power", "no,9930", "yes,8050"),
    "other powers": fleet("MCR (kW),Aux power (kW),NCR (kW),Shaft power", "9930,1800,8440,9700", "8050,1500,6840,7900"),
    "other speeds": fleet("MCR,Eco speed,Max speed,Ballast speed", "9930,12,15.4,15", "8050,12,15.5,15"),
    "other tonnages": fleet("MCR,GT,Net tonnage,DWCC", "9930,44000,27000,78000", "8050,36000,21000,61000"),
    "other dates": fleet("MCR,Built,Launched,Next survey date", "9930,2016,2015,2026-03", "8050,2017,2017,2027-05"),
    "the required EEDI": fleet("MCR,EEDI,Required EEDI", "9930,3.6,3.9", "8050,4.1,4.4"),
    "a charter list": fleet("MCR,Period,Fuel consumption", "9930,Mar 2025,28.5", "8050,Q3 2025,24"),
    "tanks": fleet("MCR,HFO (t),MGO (t),LNG ready", "9930,2400,200,no", "8050,1800,150,yes"),
    "IMO's classes": fleet("MCR,IMO Tier,IMO type", "9930,II,", "8050,III,"),
    "names like totals": fleet(
        "MCR", 8050, 8050, ships=["Ocean Alder,Bulker,63500,14.3", "Ocean Fleet,Bulker,63500,14.3"]
    ),
    "Sea-web's names": "lrnoimo_ship_no,name_of_ship,ship_type,deadweight,total_kw_main_eng,service_speed\n"
    "1000019,Alder,Bulk Carrier,81200,9930,14.2\n",
    "a full yearly table": "No.,IMO,Name,Type,DWT,LOA,Reporting year,HFO (t),HFO ROB (t),Distance (nm),Days in port,"
    "Cargo carried (t),Required CII,Attained CII,Rating,EU ETS allowances,Remarks\n"
    "1,1000019,Alder,Bulker,81200,229,2023,5000,410,55000,120,700000,4.0,3.5,B,2100,2 drydock days\n",
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FLEETS)
def test_a_clean_fleet_draws_no_warning(read_text, name):
    register = read_text(FLEETS[name])
    assert (register.warnings, register.problems.rows()) == ([], [])
    assert register.ships["dwt_t"].count() == FLEETS[name].count("\n") - 1
    if "IMO," in FLEETS[name] or "imo_" in FLEETS[name]:
        assert register.ships["imo_number"].to_list() == [1000019]
