"""What reading a register gives: ships and the problems found in their rows."""

from eedi_fleet.columns.declaration import INDEX_UNIT, Column, Part, Table

# A later EEXI takes the place of an EEDI in `reported_index`, but not here.
REPORTED_BY_KIND = {
    "EIV": Column("reported_eiv", "DOUBLE", "The latest EIV that a register states", INDEX_UNIT),
    "EEDI": Column("reported_eedi", "DOUBLE", "The latest EEDI that a register states", INDEX_UNIT),
    "EEXI": Column("reported_eexi", "DOUBLE", "The latest EEXI that a register states", INDEX_UNIT),
}

REGISTER = Table(
    "register",
    "One row per ship, as read from the register files. An unknown value is empty.",
    (
        Column("ship_id", "VARCHAR", "The IMO number, else the register's own id, else a unique name, else file:row"),
        Column("imo_number", "INTEGER", "IMO ship identification number"),
        Column("name", "VARCHAR", "Ship's name"),
        Column("ship_type", "VARCHAR", "One of the 12 EEDI ship types, a type of the study file, or other"),
        Column("subtype", "VARCHAR", "The register's own name for the ship's type"),
        Column("dwt_t", "DOUBLE", "Deadweight", "t"),
        Column("gross_tonnage", "DOUBLE", "Gross tonnage", "GT"),
        Column("mcr_kw", "DOUBLE", "Maximum continuous rating of all main engines together", "kW"),
        Column("speed_kn", "DOUBLE", "Service speed, taken as the reference speed", "kn"),
        Column("build_year", "INTEGER", "Year of build as stated, else the year of delivery"),
        Column("contract_date", "DATE", "Date of the building contract"),
        Column("keel_date", "DATE", "Date of keel laying"),
        Column("delivery_date", "DATE", "Date of delivery; empty where the register gives only a year"),
        Column("sfc_me_g_kwh", "DOUBLE", "Specific fuel consumption of the main engines at 75% MCR", "g/kWh"),
        Column("sfc_ae_g_kwh", "DOUBLE", "Specific fuel consumption of the auxiliary engines at 50% MCR", "g/kWh"),
        Column("fuel", "VARCHAR", "diesel, lfo, hfo, propane, butane, ethane, lng, methanol or ethanol"),
        Column("reported_index", "DOUBLE", "The efficiency index that the register states", INDEX_UNIT),
        Column("reported_kind", "VARCHAR", "What reported_index is: EIV, EEDI or EEXI; empty if not said"),
        Column("length_m", "DOUBLE", "Length between perpendiculars", "m"),
        Column("breadth_m", "DOUBLE", "Moulded breadth", "m"),
        Column("draught_m", "DOUBLE", "Summer load line draught", "m"),
        Column("displacement_m3", "DOUBLE", "Displacement volume at that draught", "m³"),
        Column("status", "VARCHAR", "in_service, on_order or scrapped, where the register says"),
        Column("propulsion", "VARCHAR", "conventional or non_conventional, where the register says"),
        Column("synthetic", "BOOLEAN", "Whether the register marks the ship as invented"),
        Column("source_file", "VARCHAR", "Name of the last file that lists the ship"),
        Column("source_row", "INTEGER", "Row of that file, as an editor or spreadsheet numbers it"),
        *REPORTED_BY_KIND.values(),
    ),
)

YEARS_AS_READ = Table(
    "years_as_read",
    "One row per ship and reporting year, as read from the files. An unknown value is empty.",
    (
        *REGISTER.pick("ship_id"),
        Column("ship_type", "VARCHAR", "The type that this year's row states, else the ship's"),
        Column("year", "INTEGER", "The calendar year that the figures cover"),
        Column("co2_t", "DOUBLE", "CO2 emitted in the year, as stated or worked out from the fuel burnt", "t"),
        Column("fuel_t", "DOUBLE", "Fuel burnt in the year", "t"),
        Column("distance_nm", "DOUBLE", "Distance sailed in the year", "nm"),
        Column("hours_at_sea", "DOUBLE", "Time at sea in the year", "h"),
        Column("mean_speed_kn", "DOUBLE", "Distance over time at sea; empty if no ship sails at that speed", "kn"),
        Column("eeoi", "DOUBLE", "CO2 emitted to carry one cargo_unit for one mile", "g CO2/(cargo_unit·nm)"),
        Column("mean_cargo", "DOUBLE", "Cargo aboard, averaged over all miles, empty ones too", "cargo_unit"),
        Column("cargo_unit", "VARCHAR", "What cargo is counted in: t, dwt (deadweight carried), m3 or passengers"),
        Column("reported_index", "DOUBLE", "The efficiency index stated in this year's row", INDEX_UNIT),
        *REGISTER.pick("reported_kind"),
        Column("source_file", "VARCHAR", "Name of the last file that gives this ship and year"),
        *REGISTER.pick("source_row"),
        Column("from_mrv", "BOOLEAN", "Whether the figures come from an EU MRV file"),
    ),
)

ROW_PROBLEMS = Table(
    "row_problems",
    "One row per register value that was rejected, changed or is doubtful.",
    (
        Column("source_file", "VARCHAR", "Name of the file that holds the value"),
        Column("source_row", "INTEGER", "Row of that file, as an editor or spreadsheet numbers it"),
        Column("ship_id", "VARCHAR", "The ship concerned; empty for a row that is no ship"),
        Column("column_name", "VARCHAR", "The column of the ships view that the value belongs to"),
        Column("value", "VARCHAR", "The value as the file has it"),
        Column("action", "VARCHAR", "rejected (left empty), changed (another value is used), doubtful (kept), skipped"),
        Column("reason", "VARCHAR", "What is wrong, and the remedy"),
    ),
)

PART = Part(shown_as_stored=(ROW_PROBLEMS,))
