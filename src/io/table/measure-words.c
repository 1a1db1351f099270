#include "io/table/measure-words.h"

#include "io/text/words.h"

#define BTU 1.05505585262e-6 /* GJ */
#define CALORIE 4.1868e-9
#define POUND 0.45359237e-3       /* t */
#define CUBIC_FOOT 0.028316846592 /* m³ */
#define GALLON 3.785411784e-3

#define OF(base, size) .scale = (size), .powers = {[STK_BASE_##base] = 1}
#define POWER(size) .scale = (size), .powers = {[STK_BASE_ENERGY] = 1, [STK_BASE_TIME] = -1}
#define FLOW(size) .scale = (size), .powers = {[STK_BASE_VOLUME] = 1, [STK_BASE_TIME] = -1}
#define HEAT(size, traded) OF(HEAT, size), .fuel_size = (traded)
#define STUFF(base, size) OF(base, size), .fuel_size = (size)
#define MONEY(code) OF(MONEY, 1), .currency = (code)

#define CURRENCY_CODES                                                                             \
    "USD|EUR|GBP|JPY|CNY|INR|CAD|AUD|NZD|CHF|SEK|NOK|DKK|ISK|PLN|CZK|HUF|RON|BGN|RSD|UAH|RUB|TRY|" \
    "KZT|UZS|GEL|ILS|EGP|MAD|DZD|TND|NGN|GHS|KES|TZS|UGX|ETB|ZAR|XOF|XAF|SAR|AED|QAR|KWD|OMR|BHD|" \
    "JOD|IQD|IRR|PKR|BDT|LKR|NPR|THB|VND|IDR|MYR|SGD|PHP|KRW|TWD|HKD|MNT|BRL|MXN|ARS|CLP|COP|PEN|" \
    "UYU|BOB"

static const StkMeasureWord words[] = {
    {"w|watt|watts", {POWER(1e-6)}},
    {"kw|kilowatt|kilowatts|квт|千瓦", {POWER(1e-3)}},
    {"mw|megawatt|megawatts|мвт|兆瓦", {POWER(1)}},
    {"gw|gigawatt|gigawatts|гвт", {POWER(1e3)}},
    {"kva", {POWER(1e-3), .is_apparent = true}},
    {"mva", {POWER(1), .is_apparent = true}},
    {"wh", {OF(ENERGY, 1e-6)}},
    {"kwh|kwhr|kilowatthour|kilowatthours|квтч", {OF(ENERGY, 1e-3)}},
    {"mwh|mwhr|megawatthour|megawatthours|мвтч", {OF(ENERGY, 1)}},
    {"gwh|gigawatthour|gigawatthours", {OF(ENERGY, 1e3)}},
    {"twh", {OF(ENERGY, 1e6)}},

    {"s|sec|secs|second|seconds|秒", {OF(TIME, 1 / 3600.0)}},
    {"min|mins|minute|minutes|minuten|minuto|minutos|menit|phút|мин|分|分钟", {OF(TIME, 1 / 60.0)}},
    {"h|hr|hrs|hour|hours|std|stunde|stunden|hora|horas|heure|heures|ore|jam|giờ|ч|час|时|小时|"
     "時間",
     {OF(TIME, 1)}},
    {"d|day|days|tag|tage|día|días|dia|dias|jour|jours|сут|日|天", {OF(TIME, 24)}},
    {"wk|week|weeks|woche|wochen", {OF(TIME, 168)}},
    {"mo|month|months|monat", {OF(TIME, 730), .is_yearly = true}},
    {"a|y|yr|year|years|annum|jahr|año|an|год|年", {OF(TIME, 8760), .is_yearly = true}},
    {"period|periods|step|steps|timestep|timesteps|interval|intervals|snapshot|snapshots",
     {OF(PERIOD, 1)}},

    {"j", {HEAT(1e-9, 1)}},
    {"kj|кдж", {HEAT(1e-6, 1)}},
    {"mj|мдж", {HEAT(1e-3, 1)}},
    {"gj|гдж", {HEAT(1, 1)}},
    {"tj", {HEAT(1e3, 1)}},
    {"btu|btus", {HEAT(BTU, 1e6 * BTU)}},
    {"kbtu", {HEAT(1e3 * BTU, 1e6 * BTU)}},
    /* The gas trade's M is a thousand, but in tables of power plants MBtu is a million. */
    {"mmbtu|mmbtus|mbtu|dth|dekatherm", {HEAT(1e6 * BTU, 1e6 * BTU)}},
    {"gbtu", {HEAT(1e9 * BTU, 1e6 * BTU)}},
    {"therm|therms|thm", {STUFF(HEAT, 1e5 * BTU)}},
    {"kcal|ккал", {HEAT(1e3 * CALORIE, 1e9 * CALORIE)}},
    {"mcal", {HEAT(1e6 * CALORIE, 1e9 * CALORIE)}},
    {"gcal|mkcal|гкал", {HEAT(1e9 * CALORIE, 1e9 * CALORIE)}},
    {"toe|tep", {STUFF(HEAT, 41.868)}},
    {"tce|t ske", {STUFF(HEAT, 29.3076)}},
    {"gce", {HEAT(29.3076e-6, 29.3076)}},

    {"g|gram|grams|г|克", {STUFF(MASS, 1e-6)}},
    {"kg|кг|千克", {STUFF(MASS, 1e-3)}},
    {"t|tonne|tonnes|ton|tons|metric ton|metric tons|т|吨", {STUFF(MASS, 1)}},
    {"kt", {STUFF(MASS, 1e3)}},
    {"lb|lbs", {STUFF(MASS, POUND)}},
    {"short ton|short tons", {STUFF(MASS, 2000 * POUND)}},

    {"l|litre|litres|liter|liters", {STUFF(VOLUME, 1e-3)}},
    {"m3|m^3|nm3|sm3|scm|kl|м3", {STUFF(VOLUME, 1)}},
    {"dam3", {STUFF(VOLUME, 1e3)}},
    {"hm3|hm^3|mm3|mcm|gl", {STUFF(VOLUME, 1e6)}},
    {"km3|bcm", {STUFF(VOLUME, 1e9)}},
    {"cf|scf|ft3", {STUFF(VOLUME, CUBIC_FOOT)}},
    {"mcf|mscf", {STUFF(VOLUME, 1e3 * CUBIC_FOOT)}},
    {"mmcf|mmscf", {STUFF(VOLUME, 1e6 * CUBIC_FOOT)}},
    {"af|ac-ft|acre-ft|acre ft|acre-feet|acre-foot|acre feet", {STUFF(VOLUME, 43560 * CUBIC_FOOT)}},
    {"taf|kaf", {STUFF(VOLUME, 43560e3 * CUBIC_FOOT)}},
    {"tmc|tmcft|bcf", {STUFF(VOLUME, 1e9 * CUBIC_FOOT)}},
    {"gal|gallon|gallons", {STUFF(VOLUME, GALLON)}},
    {"bbl|barrel|barrels", {STUFF(VOLUME, 42 * GALLON)}},
    {"m3/s|m^3/s|m3/sec|m3s|cms|cumec|cumecs", {FLOW(3600)}},
    {"cfs|cusec|cusecs|ft3/s", {FLOW(3600 * CUBIC_FOOT)}},
    {"kcfs", {FLOW(3600e3 * CUBIC_FOOT)}},

    {"°c|oc|degc|deg c|celsius", {OF(DEGREE, 1)}},
    {"°f|f|degf|deg f|fahrenheit", {OF(DEGREE, 5 / 9.0), .freezing_point = 32}},
    {"°k|kelvin", {OF(DEGREE, 1), .freezing_point = 273.15}},

    {"%|percent|per cent|pct|prozent", {.scale = 1e-2, .is_share = true}},
    {"pu|p.u.|p.u|per unit|per-unit|per_unit|fraction|frac|share|0-1|0..1",
     {.scale = 1, .is_share = true}},

    {"¤|currency|money|mu|m.u.", {MONEY(NULL)}},
    {"$|dollar|dollars", {MONEY("$")}},
    {"us$|$us|美元", {MONEY("USD")}},
    {"a$|au$", {MONEY("AUD")}},
    {"c$|ca$", {MONEY("CAD")}},
    {"nz$", {MONEY("NZD")}},
    {"r$|reais", {MONEY("BRL")}},
    {"€|euro|euros", {MONEY("EUR")}},
    {"£", {MONEY("GBP")}},
    {"¥", {MONEY("¥")}},
    {"円|yen", {MONEY("JPY")}},
    {"元|yuan|rmb", {MONEY("CNY")}},
    {"rs|rupee|rupees", {MONEY("Rs")}},
    {"₹", {MONEY("INR")}},
    {"rp|rupiah", {MONEY("IDR")}},
    {"₫|đ|dong|đồng", {MONEY("VND")}},
    {"₩|won|원", {MONEY("KRW")}},
    {"₽|руб", {MONEY("RUB")}},
    {"₺|tl", {MONEY("TRY")}},
    {"₦|naira", {MONEY("NGN")}},
    {"฿|baht", {MONEY("THB")}},
    {"₱", {MONEY("PHP")}},
    {"tk|taka", {MONEY("BDT")}},
    {"zł|zl", {MONEY("PLN")}},
    {"kč", {MONEY("CZK")}},
    {"ksh", {MONEY("KES")}},
    {"rm", {MONEY("MYR")}},
    {"rand", {MONEY("ZAR")}},
    {"kr", {MONEY("kr")}},
    {"peso|pesos", {MONEY("$")}},
    {"¢|ct|cts|cent|cents|öre|øre|snt|sen|paise|paisa", {OF(MONEY, 1e-2)}},
    {"us cent|us cents|usc|us¢", {OF(MONEY, 1e-2), .currency = "USD"}},
    {"pence", {OF(MONEY, 1e-2), .currency = "GBP"}},
    {"mill|mills", {OF(MONEY, 1e-3), .currency = "$"}},
    {"teur|t€", {OF(MONEY, 1e3), .currency = "EUR"}},
    {"tkr|kkr", {OF(MONEY, 1e3), .currency = "kr"}},
    {"mkr", {OF(MONEY, 1e6), .currency = "kr"}},

    {"k|thousand|thousands|tsd|000|000s|'000|'000s|,000|miles|milliers|mila|tys|ribu|nghìn|ngàn|"
     "тыс|"
     "千|천",
     {1e3},
     STK_WORD_MULTIPLE},
    {"万|萬|만", {1e4}, STK_WORD_MULTIPLE},
    {"lakh|lakhs|lac|lacs", {1e5}, STK_WORD_MULTIPLE},
    {"mm|mn|mio|mln|million|millions|millones|millionen|milhões|milioni|juta|triệu|млн|百万|백만",
     {1e6},
     STK_WORD_MULTIPLE},
    {"crore|crores|cr", {1e7}, STK_WORD_MULTIPLE},
    {"亿|億|억", {1e8}, STK_WORD_MULTIPLE},
    {"bn|billion|billions|mrd|miliar|tỷ|млрд", {1e9}, STK_WORD_MULTIPLE},

    {"/|⁄|per|pro|je|por|par", {1}, STK_WORD_PER},
    {"th|thermal|therm.|fuel|heat", {1}, STK_WORD_THERMAL},
    {"lhv|ncv|hu", {1, .heating_value = 'L'}, STK_WORD_FILLER},
    {"hhv|gcv|ho", {1, .heating_value = 'H'}, STK_WORD_FILLER},
    {"e|el|elec|electric|ac|net|netto|gross|brutto|real|co2|co2e|co2eq|co2-eq|eq",
     {1},
     STK_WORD_FILLER},
    {"in|en|em|x|×|of|de", {1}, STK_WORD_LINK},
    {"start|starts|startup|start-up|stop|shutdown|event|pmax|pnom|p_nom|pn|cap|capacity|installed|"
     "rated|nameplate|max|demand|load|次|回",
     {1},
     STK_WORD_BASIS},
};

/* Chinese and Japanese words need no space between them. */
static gboolean is_cased(const char *at)
{
    return g_unichar_islower(g_utf8_get_char(at));
}

/* What may be written on to a word: "MWe", "MWhth", "tCO2". */
static gboolean is_ending(const char *at)
{
    static const char *const endings[] = {"e", "el", "th", "ac", "co2", "co2e", "co2eq"};
    for (gsize i = 0; i < G_N_ELEMENTS(endings); i++)
        if (g_str_has_prefix(at, endings[i]) && !is_cased(at + strlen(endings[i])))
            return TRUE;
    return FALSE;
}

static gsize longest_spelling(const char *text, const char *spellings, gboolean takes_ending)
{
    gsize longest = 0;
    for (const char *at = spellings; *at;) {
        gsize length = strcspn(at, "|");
        if (length > longest && g_ascii_strncasecmp(at, text, length) == 0) {
            const char *last = g_utf8_prev_char(text + length), *next = text + length;
            gboolean goes_on = is_cased(last) ? is_cased(next) && !(takes_ending && is_ending(next))
                                              : g_ascii_isdigit(*last) && g_ascii_isdigit(*next);
            longest = goes_on ? longest : length;
        }
        at += length + (at[length] == '|');
    }
    return longest;
}

/* "EUR", "kEUR" or "MUSD". */
static gsize read_currency_code(const char *text, StkMeasureWord *word)
{
    gsize prefix = !longest_spelling(text, CURRENCY_CODES, FALSE) && (*text == 'k' || *text == 'm');
    if (!longest_spelling(text + prefix, CURRENCY_CODES, FALSE))
        return 0;
    g_autofree char *code = g_ascii_strup(text + prefix, 3);
    *word = (StkMeasureWord){NULL, {MONEY(g_intern_string(code))}};
    if (prefix)
        word->measure.scale = *text == 'k' ? 1e3 : 1e6;
    return prefix + 3;
}

gboolean stk_measure_word_read(const char **text, StkMeasureWord *word)
{
    gsize longest = read_currency_code(*text, word);
    for (gsize i = 0; i < G_N_ELEMENTS(words); i++) {
        const int *powers = words[i].measure.powers;
        gboolean takes_ending =
            powers[STK_BASE_ENERGY] || (powers[STK_BASE_MASS] && strstr(*text, "co2"));
        gsize length = longest_spelling(*text, words[i].spellings, takes_ending);
        if (length > longest) {
            longest = length;
            *word = words[i];
        }
    }
    *text += longest;
    return longest > 0;
}

gboolean stk_currencies_agree(const char *a, const char *b)
{
    static const char *const families[][2] = {
        {"$", "USD|CAD|AUD|NZD|SGD|HKD|TWD|MXN|ARS|CLP|COP|UYU|BRL|PHP"},
        {"¥", "JPY|CNY"},
        {"Rs", "INR|PKR|LKR|NPR"},
        {"kr", "SEK|NOK|DKK|ISK"},
    };
    if (!a || !b || g_str_equal(a, b))
        return TRUE;
    for (gsize i = 0; i < G_N_ELEMENTS(families); i++)
        if ((g_str_equal(a, families[i][0]) && stk_word_in(b, families[i][1])) ||
            (g_str_equal(b, families[i][0]) && stk_word_in(a, families[i][1])))
            return TRUE;
    return FALSE;
}
