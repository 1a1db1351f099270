/* The largest inputs that Stoker accepts, and the tolerance of its rules. */
#pragma once

#define STK_MAX_UNITS 10000
#define STK_MAX_PERIODS 35136 /* a leap year of quarter hours */
#define STK_MAX_UNIT_PERIODS 5000000
#define STK_MAX_BUSES 20000
#define STK_MAX_LINES 30000
#define STK_MAX_LINKS 10000
#define STK_MAX_GRID_PERIODS 20000000 /* buses, or lines and links, times periods */
#define STK_MAX_LIMITS 1000
#define STK_MAX_PRODUCTS 100
#define STK_MAX_AVAILABILITY_ROWS 100000
#define STK_MAX_POINTS 256 /* of one curve, or tiers or zones of one unit */
#define STK_MAX_POWER 1e8
#define STK_MAX_AMOUNT 1e14 /* of energy, fuel or CO2 */
#define STK_MAX_HOURS 1e9
#define STK_MAX_MONEY 1e12
#define STK_MAX_FILE_BYTES (128 << 20)
#define STK_MAX_UNPACKED_BYTES (256 << 20)
#define STK_MAX_NESTING 64

#define STK_MW_TOLERANCE 1e-4
#define STK_LEVEL_TOLERANCE 1e-3 /* MWh, hm³ and m³/s */
