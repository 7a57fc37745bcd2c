"""Osaka's hours and tables. Ticks are from JPX-PRODUCTS unless another source is cited."""

from ..prices import Ticks, rows
from ..schedule import Session

# fmt: off
# OSE-JGATE 1, OSE-NOTICE hours
DAY = Session("day", "08:00", "09:00", "15:10", "15:15")
HOURS_2011 = (DAY, Session("night", "16:15", "16:30", "23:25", "23:30"))
# OSE-MERGER 1(2); when orders are first accepted is from OSE's leaflet on the merger.
INDEX_HOURS_2014 = (DAY, Session("night", "16:15", "16:30", "02:55", "03:00"))
BOND_DAY = (Session("morning", "08:00", "08:45", "11:00", "11:02"),
            Session("day", "12:05", "12:30", "15:00", "15:02"))
BOND_HOURS_2014 = (*BOND_DAY, Session("night", "15:25", "15:30", "02:55", "03:00"))
SECURITIES_MORNING = Session("morning", "08:00", "09:00", "11:30", "11:35")
SECURITIES_HOURS_2014 = (SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:10", "15:15"))
# JPX-PRODUCTS
INDEX_HOURS_2024 = (Session("day", "08:00", "08:45", "15:40", "15:45"),
                    Session("night", "16:45", "17:00", "05:55", "06:00"))
BOND_HOURS_2024 = (*BOND_DAY, Session("night", "15:25", "15:30", "05:55", "06:00"))
SECURITIES_HOURS_2024 = (SECURITIES_MORNING, Session("day", "12:05", "12:30", "15:40", "15:45"))
VI_HOURS_2024 = (Session("day", "08:00", "09:00", "15:40", "15:45"),
                 Session("night", "16:45", "17:00", "18:55", "19:00"))

NIKKEI_OPTION_TICKS = Ticks(rows({50: 1, 1_000: 5}, otherwise=10))  # OSE-NOTICE ticks
NIKKEI_OPTION_TICKS_2024 = Ticks(rows({100: 1}, otherwise=5))
NIKKEI_OPTION_TICKS_2026 = Ticks(rows({300: 1}, otherwise=5))  # OPTIONS-2025
JPX400_OPTION_TICKS = Ticks(rows({50: 1}, otherwise=5))
TOPIX_OPTION_TICKS = Ticks(rows({20: "0.1"}, otherwise="0.5"))
SECURITIES_OPTION_TICKS = Ticks(rows({
    50: "0.1", 1_000: "0.5", 3_000: 1, 30_000: 5, 50_000: 25, 100_000: 50, 1_000_000: 500,
}, otherwise=5_000))
ODD_UNIT_TICKS = Ticks(SECURITIES_OPTION_TICKS.table[2:])  # JPX-PRODUCTS

# JPX-PRODUCTS: the normal limit, in percent, for base prices below each bound.
NIKKEI_OPTION_LIMITS = rows({50: 4, 200: 6, 500: 8}, otherwise=11)

# OSE-MERGER 1(7)c(e): the DCB width, for underlying base prices below each bound.
SECURITIES_OPTION_DCB = rows({
    500: 10, 1_000: 20, 3_000: 50, 5_000: 100, 10_000: 200, 30_000: 500, 50_000: 1_000,
    100_000: 2_000, 300_000: 5_000, 500_000: 10_000,
}, otherwise=20_000)

# OPTIONS-2025: the DCB width of Nikkei 225 options, for reference prices below each bound.
NIKKEI_OPTION_DCB = rows({
    100: 25, 200: 50, 500: 100, 800: 125, 1_000: 150, 2_000: 200,
}, otherwise=250)

# OSE-MERGER 1(9)c
JNET_INDEX_HOURS = (("08:20", "16:00"), ("16:15", "03:00"))
JNET_BOND_HOURS = (("08:20", "15:15"), ("15:25", "03:00"))
JNET_SECURITIES_HOURS = (("08:20", "16:00"),)
# fmt: on
