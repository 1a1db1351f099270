#include "io/table/aliases.h"

#include "io/text/words.h"

#define UNITS "units"
#define PLANTS "units|hydro"
#define EXTRAS "unit_extras"

const StkAliases stk_aliases[] = {
    {NULL, "name",
     "~id|~uid|~label|~code|nombre|nom|nome|bezeichnung|naam|nazwa|名称|название|наименование"},
    {UNITS, "name",
     "unit|generator|unit name|generator name|gen|gen name|gen uid|gen id|duid|bmu|resource|"
     "resource name|generating unit|~unit id|~unit no|~unit number|~units|~generators|~gen no|"
     "~g|~asset|~asset name|~object|block|blockname|einheit|~anlage|unidad|generador|grupo|"
     "unite|groupe|tranche|unidade|unita|机组|机组名称|机组编号|発電機|ユニット|号機|блок"},
    {"storage", "name", "unit|storage|store|battery|storage name|resource|speicher"},
    {"hydro", "name", "unit|station|plant|reservoir|dam|station name|plant name|kraftwerk|central"},
    {"trades", "name", "trade|contract|interconnector"},
    {"limits", "name", "constraint"},
    {"reserves", "name", "product|reserve|reserve product|service"},
    {"buses", "name", "bus|bus name|bus id|bus i|node|node name|knoten|nodo|barra"},
    {"lines|links", "name", "line|line name|branch|link|leitung|linea|ligne"},
    {NULL, "bus",
     "bus name|bus id|bus no|bus number|gen bus|node|bus of connection|knoten|nodo|barra"},
    {UNITS, "fuel",
     "fuel type|primary fuel|~fuel source|fuel name|carrier|energy source|~technology|~type|"
     "~tech|~category|brennstoff|energietrager|combustible|combustivel|combustibile|~filiere|"
     "~tecnologia|燃料|燃料类型|燃料種|топливо"},
    {UNITS, "plant",
     "station|plant name|station name|power plant|power station|kraftwerk|kraftwerksname|"
     "central|centrale|usina|电厂|発電所|станция"},
    {PLANTS, "pmax",
     "max power|max capacity|~max cap|pg max|p nom|max p|max load|max real power|eco max|"
     "economic max|mel|max export limit|netcap|power capacity|power output maximum|installed "
     "capacity|rated power|"
     "rated capacity|nominal power|nameplate capacity|existing cap|~capacity|~cap|~max|"
     "~nameplate|!rating|!size|max leistung|maximalleistung|nennleistung|nettonennleistung|"
     "nettoleistung|hochstleistung|installierte leistung|~leistung|potencia max|"
     "potencia nominal|potencia instalada|potencia neta|potencia efectiva|~potencia|~capacidad|"
     "puissance max|puissance installee|puissance nominale|~puissance|potenza max|~potenza|"
     "moc max|最大出力|最大功率|额定容量|装机容量|定格出力|認可出力|~мощность|"
     "установленная мощность|максимальная мощность"},
    {PLANTS, "pmin",
     "min power?pu|min capacity?pu|~min cap?pu|pg min|min real power|eco min|economic min|"
     "min load?pu|min stable generation?pu|min stable level?pu|min stable load?pu|msl|msg|"
     "sel|stable export limit|technical min?pu|p min pu=pu|part load min=pu|min stable "
     "factor=%|~min|min leistung|"
     "mindestleistung|minimalleistung|mindestlast?pu|potencia min|min tecnico|puissance min|"
     "min technique|potenza min|moc min|最小出力|最小功率|最小技术出力|最低出力|"
     "минимальная мощность"},
    {PLANTS, "pmin", "min stable gen?pu|min gen?pu"},
    {UNITS, "pmax", "max gen"},
    {UNITS, "no_load_cost",
     "no load|noload cost|stand by cost|constant cost|c0|cost c0|no load cost pu=¤/MW/h|"
     "~fixed cost|~c fix|!running cost|leerlaufkosten|coste en vacio|costo en vacio|cout a vide|"
     "空载成本"},
    {UNITS, "linear_cost",
     "linear|marginal cost|incremental cost|srmc|short run marginal cost|c1|cost c1|~mc|"
     "~energy cost|~generation cost|~production cost|!running cost|!cost|!price|!bid|!bid price|"
     "!offer|!offer price|energy charge|energy charge rate|grenzkosten|coste marginal|"
     "costo marginal|cout marginal|custo marginal|边际成本|限界費用|発電単価"},
    {UNITS, "quadratic_cost", "quadratic|marginal cost quadratic|c2|cost c2"},
    {UNITS, "variable_cost",
     "vom|vom cost|vo&m|vo&m charge|vo&m cost|var om|var o&m|var om cost|var o&m cost|"
     "variable om|variable o&m|variable om cost|variable o&m cost|non fuel variable cost|"
     "variable maintenance cost|variable operating cost|~var cost|~c var|~operation cost|"
     "~operating cost|!o&m|!om|!o&m cost|!om cost|!maintenance|!maintenance cost|"
     "variable kosten|!wartungskosten|coste variable|costo variable|"
     "costo variable no combustible|cout variable|custo variavel|cvu|可变成本"},
    {UNITS, "heat_rate",
     "average heat rate|avg heat rate|full load heat rate|station heat rate|hr avg 0=Btu/kWh|"
     "shr|full load hr|heat rate at full load|"
     "!hr|!fuel consumption|specific fuel consumption|!sfc|warmeverbrauch|"
     "spezifischer warmeverbrauch|consumo especifico|consommation specifique|热耗|热耗率|煤耗|"
     "供电煤耗"},
    {UNITS, "fuel_price",
     "fuel cost|!fuel|~gas price|~coal price|~oil price|"
     "brennstoffpreis|brennstoffkosten|precio combustible|costo combustible|"
     "coste combustible|prix combustible|preco combustivel|燃料价格|标煤单价|燃料価格|цена "
     "топлива"},
    {UNITS, "co2_rate",
     "co2|co2 emissions|co2 emission rate|co2 emission factor|co2 factor|co2 intensity|"
     "carbon intensity|~emission rate|~emissions rate|~emission factor|!emissions|"
     "emissionsfaktor|co2 emissionen|factor emision|emisiones co2|facteur emission|排放因子"},
    {UNITS, "min_up",
     "min up time|mut|up time|min on|min on time|min run time|min run|min online time|t on|ut|"
     "minu|mnzt=min|min non zero time=min|min operating time|min operation time|t min "
     "up|mindestbetriebszeit|mindestlaufzeit|"
     "mindestbetriebsdauer|tiempo min encendido|tiempo min operacion|tiempo min funcionamiento|"
     "duree min marche|duree min fonctionnement|最小开机时间|最小运行时间|最小運転時間"},
    {UNITS, "min_down",
     "min down time|mdt|down time|min off|min off time|min offline time|min stop time|t off|"
     "mind|mzt=min|min zero time=min|t min "
     "down|dt|mindeststillstandszeit|mindeststillstandzeit|mindeststillstand|"
     "tiempo min apagado|tiempo min parada|duree min arret|最小停机时间|最小停止時間"},
    {UNITS, "ramp_up",
     "ramp up rate?pu/min|ramp up limit|ru|max ramp up=MW/min|ramp limit up=pu/period|"
     "ramp up percentage=pu/h|up ramp|run up rate|gradient auf|rampa subida|rampe montee|"
     "向上爬坡速率|上爬坡"},
    {UNITS, "ramp_down",
     "ramp down rate?pu/min|ramp down limit|rd|max ramp down=MW/min|ramp limit down=pu/period|"
     "ramp dn percentage=pu/h|down ramp|run down rate|gradient ab|rampa bajada|rampa descida|"
     "rampe descente|向下爬坡速率|下爬坡"},
    {UNITS, "startup_limit",
     "start limit|startup ramp|startup ramp limit|ramp startup limit|startup capacity|"
     "startup capability|ramp limit start up=pu"},
    {UNITS, "shutdown_limit",
     "stop limit|shutdown ramp|shutdown ramp limit|ramp shutdown limit|shutdown capacity|"
     "shutdown capability|ramp limit shut down=pu"},
    {UNITS, "hot_start_cost",
     "~hot start|hot startup cost|hot cost|start cost|startup cost|non fuel start cost|~c start|"
     "hsc|suc|st cost|~startup|startup cost pu=¤/MW|anfahrkosten|startkosten|heissstartkosten|"
     "coste arranque|costo arranque|costo partida|cout demarrage|custo partida|costo avviamento|"
     "启动成本|启动费用|起動費"},
    {UNITS, "cold_start_cost",
     "~cold start|cold startup cost|cold cost|csc|kaltstartkosten|冷启动成本"},
    {UNITS, "cold_start_hours",
     "!cold start|cold start time|cold start hrs|cold hours|cold hrs|csh|t cold"},
    {UNITS, "start_fuel",
     "startup fuel|start heat|hot start fuel|start heat hot|offtake at start|!hot start|!startup|"
     "!start"},
    {UNITS, "start_minutes", "!start time|!startup time|!anfahrzeit"},
    {UNITS, "forced_outage_rate", "efor|eford|~for|forced outage|outage rate|ausfallrate"},
    {UNITS, "repair_hours", "mttr|mean time to repair|repair time|mean repair time|reparaturzeit"},
    {UNITS, "shutdown_cost",
     "stop cost|non fuel shutdown cost|sdc|~shutdown|abfahrkosten|coste parada|costo parada|"
     "costo detencion|cout arret|停机成本|停止費"},
    {UNITS, "must_run", "mustrun|must run flag|zwangseinsatz"},
    {"initial_states", "initial_hours",
     "initial status|initial state|inistate|initstatus|initstate|initial condition|"
     "anfangszustand|estado inicial|etat initial|初始状态"},
    {"initial_states", "initial_power", "p0|initial generation|power output t0|p init"},

    {EXTRAS, "ramp",
     "ramp rate|ramp limit|ramping|ramping rate|ramping limit|max ramp|max ramp rate|"
     "ramp up down|ramp rate up down|~ramp agc=MW/min|ramp 30=MW/30 min|~ramp 10=MW/10 min|"
     "gradient|leistungsgradient|lastgradient|laständerungsgeschwindigkeit|rampa|rampe|爬坡速率|"
     "爬坡率|出力変化率"},
    {EXTRAS, "efficiency",
     "eff|eta|thermal efficiency|electrical efficiency|wirkungsgrad|nettowirkungsgrad|"
     "eficiencia|rendimiento|rendement|rendimento|效率|熱効率|кпд"},
    {EXTRAS, "heating_value",
     "calorific value|heat content|fuel heat content|gcv|ncv|lhv|hhv|heizwert|poder calorifico|"
     "热值"},
    {EXTRAS, "no_load_fuel",
     "heat rate base|!no load|no load heat|no load heat input|no load fuel use"},
    {EXTRAS, "increment_1", "incremental heat rate|heat rate incr|marginal heat rate"},
    {EXTRAS, "warm_start_cost", "~warm start|warm startup cost|warm cost|warmstartkosten"},
    {EXTRAS, "warm_start_fuel", "start heat warm|!warm start"},
    {EXTRAS, "cold_start_fuel", "start heat cold|!cold start"},
    {EXTRAS, "warm_after", "start time warm hr=h|hot to warm|hot to warm time|warm start after"},
    {EXTRAS, "cold_after", "start time cold hr=h|warm to cold|warm to cold time|cold start after"},
    {EXTRAS, "initially_on", "initial on|unit on t0|u0|initial commitment|on at start"},
    {EXTRAS, "hours_on", "up time before=periods|time up t0|initial hours up|initial up time"},
    {EXTRAS, "hours_off",
     "down time before=periods|time down t0|initial hours down|initial down time"},
    {EXTRAS, "count", "nunits|n units|no of units|num units|unit count|anzahl|台数"},
    {EXTRAS, "in_service", "gen status|active|enabled|in betrieb"},
    {EXTRAS, "usable_share", "p max pu=pu|rating factor=%"},

    {"storage", "max_discharge",
     "discharge power|discharge capacity|max discharge power|max discharge rate|pmax|p nom|"
     "max power|power capacity|rated power|power rating|turbine capacity|turbine power|"
     "generating capacity|entladeleistung|turbinenleistung|!turbine|!generating|!discharge|!power|"
     "!capacity|!rating|!leistung|!potencia|!puissance"},
    {"storage", "max_charge",
     "charge power|charge capacity|max charge power|max charge rate|charging power|pump load|"
     "pump capacity|pump power|pumping power|pumping capacity|max pumping|max pump|ladeleistung|"
     "pumpleistung|potencia bombeo|!pump|!pumping|!charge"},
    {"storage", "min_discharge", "min power|pmin|min discharge power|min turbine|min stable level"},
    {"storage", "min_charge", "min pumping|min pump|min pump load|min charge power"},
    {"storage", "capacity",
     "energy capacity|storage capacity|usable energy|usable capacity|max level|max energy|"
     "max volume|max storage|e nom|e max|!energy|!storage|!reservoir|!size|max hours=h|duration=h|"
     "kapazitat|speicherkapazitat"},
    {"storage", "min_level", "min soc|min state of charge|min energy|min volume|min storage|e min"},
    {"storage", "charge_efficiency",
     "efficiency store|charging efficiency|pump efficiency|pumping efficiency|eff up|"
     "ladewirkungsgrad"},
    {"storage", "discharge_efficiency",
     "efficiency dispatch|discharging efficiency|turbine efficiency|generating efficiency|eff down|"
     "entladewirkungsgrad"},
    {"storage", "loss_per_hour", "standing loss|self discharge|self disch"},
    {"storage", "discharge_cost",
     "vom|vom cost|vo&m charge|variable o&m|variable cost|marginal cost|degradation cost|"
     "cycling cost|wear cost"},
    {"storage_states", "initial_level",
     "initial soc|start soc|state of charge initial|initial volume|initial energy|initial storage|"
     "start level|e initial"},
    {"storage_states", "final_level",
     "final soc|end soc|target soc|final state of charge|end level|target level|final volume"},
    {"storage_extras", "round_trip",
     "roundtrip efficiency|storage roundtrip efficiency|rte|cycle efficiency|~efficiency|"
     "~wirkungsgrad"},
    {"storage_extras", "cyclic", "cyclic state of charge|e cyclic"},
    {"hydro", "mw_per_flow",
     "productivity|production factor|conversion factor|energy equivalent|h/k|"
     "production coefficient|!water rate|produtibilidade|coeficiente energetico"},
    {"hydro", "max_volume",
     "reservoir capacity|reservoir volume|storage capacity|max storage|v max|speichervolumen|"
     "volumen max|~live storage|~active storage|!volume|!storage|!reservoir|!capacity"},
    {"hydro", "min_volume", "v min|min storage|dead storage|volumen min"},
    {"hydro", "inflow",
     "natural inflow|local inflow|side flow|lateral inflow|inflows|zufluss|aporte|apport"},
    {"hydro", "min_outflow",
     "min flow|min release|environmental flow|ecological flow|restwasser|caudal ecologico"},
    {"hydro", "downstream",
     "downstream station|downstream plant|downstream reservoir|flows to|discharges to|unterlieger|"
     "aguas abajo"},
    {"hydro", "delay_hours", "travel time|time delay|lag|time lag|fliesszeit"},
    {"hydro_states", "initial_volume", "initial storage|start volume|start storage|!initial level"},
    {"hydro_states", "final_volume",
     "final storage|end volume|end storage|target volume|target storage|!final level"},
    {"hydro_extras", "max_flow",
     "turbine flow|design flow|rated flow|q max|hydraulic capacity|ausbaudurchfluss|caudal max|"
     "!max discharge|!turbine capacity"},
    {"trades", "max_import", "import capacity|import limit|ntc import|!import"},
    {"trades", "max_export", "export capacity|export limit|ntc export|!export"},
    {"trades", "import_price", "buy price|buying price|purchase price|import cost|~price|!cost"},
    {"trades", "export_price", "sell price|selling price|sale price|sales price"},
    {"limits|reserves", "members", "applies to|resources|providers|eligible|eligible units"},
    {"limits", "max", "upper limit|upper bound|~limit|~cap|~budget"},
    {"limits", "min", "lower limit|lower bound"},
    {"limits", "penalty", "penalty price|penalty cost|violation cost|overrun charge"},
    {"reserves", "requirement", "required|min provision|!volume|!quantity"},
    {"reserves", "minutes", "!timeframe|!response time|!activation time|!full activation time"},
    {"reserves", "shortfall_price", "shortage price|shortage cost|scarcity price|penalty|vors"},

    {"availability", "unit",
     "name|unit name|generator|resource|~unit id|~plant|~asset|block|unidad|unite|~line|~branch|"
     "~link|~element|~equipment"},
    {"availability|limits", "from",
     "from period|first|first period|start|begin|start date|start time|from date|outage start|"
     "from time|out from|outage from|off from|start utc|start time utc|from utc|von|beginn|desde|"
     "inicio|debut"},
    {"availability|limits", "to",
     "to period|last|last period|through|to date|end|until|finish|end date|end time|outage end|"
     "to time|out until|end utc|end time utc|to utc|return|return date|return time|"
     "return to service|back in service|bis|ende|hasta|fin"},
    {"availability", "status", "state|~type|~kind|~outage type|estado|statut"},
    {"availability", "pmax",
     "max power|available|available capacity|available power|derated to|~max"},
    {"availability", "pmin", "min power|~min"},
    {"availability_extras", "duration", "length|dauer|duracion|duree"},
    {"availability_extras", "lost",
     "unavailable|unavailable capacity|unavailable power|reduction|derated by|derate by|"
     "mw lost|mw out|capacity lost|capacity out|capacity reduction"},
    {"lines|links", "from", "from bus|from node|bus0|f bus|start|von"},
    {"lines|links", "to", "to bus|to node|bus1|t bus|end|nach"},
    {"lines", "reactance", "x|br x"},
    {"line_extras", "in_service", "br status|active|enabled|in betrieb"},
    {"lines|links", "limit", "rating|capacity|flow limit|max flow|cont rating|s nom|rate a"},
    {"buses", "load_share", "share|load|mw load|pd|load participation factor"},
    {"lines", "emergency_limit",
     "emergency rating|emergency|lte rating|rate b|contingency limit|n 1 limit"},
    {"lines", "contingency", "n 1|studied|is contingency"},
    {"links", "limit", "ntc|transfer capacity|forward limit|forward capacity"},
    {"links", "reverse_limit",
     "reverse|reverse capacity|reverse ntc|backward limit|backward capacity"},
    {"buses", "area", "zone|region|bidding zone|market zone"},
    {"buses", "x", "longitude|lon|lng|long|easting"},
    {"buses", "y", "latitude|lat|northing"},

    {NULL, "time_zone", "zone|tz"},
    {NULL, "step_minutes", "step|time step|resolution"},
    {NULL, "co2_price", "carbon price|co2 cost|co2 preis|eua price"},
    {NULL, "unserved_price", "voll|value of lost load|load shedding cost|unserved energy cost"},
    {NULL, "overload_price", "overload cost|overload penalty"},
    {"periods", "demand",
     "load|system load|total load|system demand|total demand|load forecast|demand forecast|last|"
     "nachfrage|verbrauch|carga|demanda|consommation|demande|domanda|负荷|需要|нагрузка"},
    {"periods", "losses", "loss|transmission losses|verluste|perdidas|pertes"},
    {"periods", "reserve",
     "reserves|spinning reserve|reserve requirement|reserve required|"
     "spinning reserve requirement|reserve up|spinning reserve up|reserva"},
    {"periods", "price", "spot price|energy price|market price|day ahead price|preis|precio|prix"},
    {"periods", "temperature", "temp|air temperature|temperatur|temperatura"},
    {"period_times", "period",
     "t|hour|hr|h|hour ending|he|interval|period no|time index|stunde|periode|hora|periodo|"
     "~block|~time block|~slot|~time slot|~time step|settlement period|trading period|"
     "~half hour|~quarter hour|~minute|~minutes"},
    {"period_times", "time",
     "datetime|timestamp|start|start time|period start|time utc|snapshot|zeit|uhrzeit|"
     "~period end|~interval end|~interval ending|~end time"},
    {"period_times", "date", "datum|fecha|~day|~weekday"},
    {"setting_rows", "key", "setting|name|parameter|option"},
    {"setting_rows", "measure", "unit|units"},

    {"choices", "outage",
     "out|off|maintenance|unavailable|planned|forced|unplanned|planned outage|forced outage|"
     "active|approved|confirmed|scheduled|planned "
     "maintenance|overhaul|offline|revision|ausfall|wartung|mantenimiento|arret"},
    {"choices", "co2", "emissions|co2 emissions|carbon"},
    {"choices", "up", "raise|positive"},
    {"choices", "down", "lower|negative"},
    {"choices", "derated", "derate|derating|partial|partial outage"},
    {NULL},
};

const char *stk_plain_word(const char *word)
{
    static const char *const synonyms[][2] = {
        {"", "the|of|net|gross|and|de|del|du|d|di|da|la|el|en"},
        {"max", "maximum|maximal|maximale|maxima|maximo|massima|maksymalna"},
        {"min", "minimum|minimal|minimale|minima|minimo|minimalna"},
        {"start", "startup|starting"},
        {"stop", "shutdown"},
        {"cost", "costs"},
        {"up", "upward|upwards"},
        {"down", "dn|dwn|downward|downwards"},
        {"initial", "init|ini"},
        {"power", "output|generation"},
        {"incr", "inc|incremental"},
    };
    /* Every word of every known name comes here when the first table is read. */
    static GHashTable *plain_words;
    if (g_once_init_enter(&plain_words)) {
        GHashTable *made = g_hash_table_new(g_str_hash, g_str_equal);
        for (gsize i = 0; i < G_N_ELEMENTS(synonyms); i++) {
            g_autofree char **each = g_strsplit(synonyms[i][1], "|", -1);
            for (char **synonym = each; *synonym; synonym++)
                g_hash_table_insert(made, *synonym, (gpointer)synonyms[i][0]);
        }
        g_once_init_leave(&plain_words, made);
    }
    const char *plain = g_hash_table_lookup(plain_words, word);
    return plain ? plain : word;
}
