/* Constant expressions: numbers, the four operations, powers, roots and named constants. */
#include "io/peers/matpower/script.h"

/* A value that waits for the operand to its right. */
typedef struct {
    double left;
    char operation; /* '(' and 'r' open a bracket and a root, and 'n' is a minus sign */
} Pending;

gboolean stk_script_accept(const char **at, const char *token)
{
    const char *start = *at + strspn(*at, " \t");
    if (strncmp(start, token, strlen(token)) != 0)
        return FALSE;
    *at = start + strlen(token);
    return TRUE;
}

char *stk_script_word(const char **at)
{
    const char *start = *at + strspn(*at, " \t"), *end = start;
    if (!g_ascii_isalpha(*start))
        return NULL;
    while (g_ascii_isalnum(*end) || *end == '_' || (*end == '.' && g_ascii_isalpha(end[1])))
        end++;
    *at = end;
    return g_strndup(start, (gsize)(end - start));
}

/* MATPOWER's names for the columns of its bus and branch tables that files convert. */
static double column_named(const char *word)
{
    static const struct {
        const char *name;
        int column;
    } columns[] = {
        {"PD", 3},     {"QD", 4},    {"GS", 5},   {"BS", 6},   {"BASE_KV", 10}, {"VMAX", 12},
        {"VMIN", 13},  {"BR_R", 3},  {"BR_X", 4}, {"BR_B", 5}, {"RATE_A", 6},   {"RATE_B", 7},
        {"RATE_C", 8}, {"PG", 2},    {"QG", 3},   {"QMAX", 4}, {"QMIN", 5},     {"PMAX", 9},
        {"PMIN", 10},  {"false", 0}, {"true", 1},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(columns); i++)
        if (g_str_equal(word, columns[i].name))
            return columns[i].column;
    return g_str_equal(word, "pi") ? G_PI : g_ascii_strcasecmp(word, "inf") == 0 ? INFINITY : NAN;
}

/* A number, or the name of one. */
static double read_simple(const StkScript *script, const char **at, const StkMatrix **table)
{
    g_autofree char *word = stk_script_word(at);
    if (!word) {
        char *end = NULL;
        *at += strspn(*at, " \t");
        double value = g_ascii_isdigit(**at) || **at == '.' ? g_ascii_strtod(*at, &end) : NAN;
        *at = end ? end : *at;
        return value;
    }
    const double *constant = g_hash_table_lookup(script->constants, word);
    if (constant)
        return *constant;
    *table = g_str_has_prefix(word, script->holder)
                 ? stk_script_matrix(script, word + strlen(script->holder))
                 : NULL;
    if (*table)
        return (*table)->numbers->len == 1 ? stk_matrix_at(*table, 0, 1) : NAN;
    return column_named(word);
}

/* The same, or one cell of a table. */
static double read_operand(const StkScript *script, const char **at)
{
    const StkMatrix *table = NULL, *unused = NULL;
    double value = read_simple(script, at, &table);
    if (!table || !stk_script_accept(at, "("))
        return value;

    double row = read_simple(script, at, &unused);
    double column = stk_script_accept(at, ",") ? read_simple(script, at, &unused) : NAN;
    return stk_script_accept(at, ")") && row >= 1 && row <= table->n_rows && column >= 1 &&
                   column <= table->n_columns
               ? stk_matrix_at(table, (int)row - 1, (int)column)
               : NAN;
}

static int precedence(char operation)
{
    static const char *const levels[] = {"+-", "*/", "n", "^"};
    for (int i = 0; operation && i < (int)G_N_ELEMENTS(levels); i++)
        if (strchr(levels[i], operation))
            return i + 1;
    return 0;
}

static double apply(Pending pending, double right)
{
    switch (pending.operation) {
    case '+':
        return pending.left + right;
    case '-':
        return pending.left - right;
    case '*':
        return pending.left * right;
    case '/':
        return pending.left / right;
    case '^':
        return isnan(pending.left + right) ? NAN : pow(pending.left, right);
    case 'n':
        return -right;
    case 'r':
        return sqrt(right);
    default:
        return right;
    }
}

static char read_prefix(const char **at)
{
    stk_script_accept(at, "+");
    if (stk_script_accept(at, "-"))
        return 'n';
    if (stk_script_accept(at, "sqrt("))
        return 'r';
    return stk_script_accept(at, "(") ? '(' : '\0';
}

double stk_script_constant(const StkScript *script, const char **at, gboolean as_factor)
{
    Pending stack[STK_MAX_NESTING];
    int depth = 0;

    while (depth < STK_MAX_NESTING) {
        char prefix = read_prefix(at);
        if (prefix) {
            stack[depth++] = (Pending){0, prefix};
            continue;
        }
        double value = read_operand(script, at);
        for (;; ++*at) {
            *at += strspn(*at, " \t");
            *at += **at == '.' && precedence((*at)[1]) > 1;
            int level = **at == 'n' ? 0 : precedence(**at);
            while (depth > 0 && precedence(stack[depth - 1].operation) >= MAX(level, 1))
                value = apply(stack[--depth], value);
            if (depth == 0 && (level == 0 || (as_factor && **at != '^')))
                return value;
            if (level > 0)
                break;
            if (**at != ')')
                return NAN;
            value = apply(stack[--depth], value);
        }
        if (depth < STK_MAX_NESTING)
            stack[depth++] = (Pending){value, *(*at)++};
    }
    return NAN;
}
