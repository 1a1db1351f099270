#include "studies/roll/chains.h"

#include "studies/roll/advance.h"

/* A chain costs about one window more, so it should have several. */
#define SHORTEST_CHAIN 5
#define MOST_CHAINS 8

struct StkChains {
    StkCourse *course;
    int count;
    StkGuide *guide; /* made when it is first needed, since reading a roll does without */
};

StkChains *stk_chains_new(StkCourse *course, int count)
{
    StkChains *chains = g_new0(StkChains, 1);

    if (count == 0)
        for (count = 1; count < MOST_CHAINS && 2 * count * SHORTEST_CHAIN <= course->n_windows;)
            count *= 2;
    chains->course = course;
    chains->count = MIN(count, course->n_windows);
    return chains;
}

void stk_chains_free(StkChains *chains)
{
    stk_guide_free(chains->guide);
    stk_course_free(chains->course);
    g_free(chains);
}

const StkCourse *stk_chains_course(const StkChains *chains)
{
    return chains->course;
}

int stk_chains_n_pieces(const StkChains *chains)
{
    return chains->course->n_windows + chains->count - 1;
}

static int first_window(const StkChains *chains, int chain)
{
    return (int)((gint64)chain * chains->course->n_windows / chains->count);
}

/* Each chain's windows come first, and then its join if it has one. */
static int first_piece(const StkChains *chains, int chain)
{
    return first_window(chains, chain) + MAX(chain - 1, 0);
}

static int chain_of(const StkChains *chains, int piece)
{
    int chain = 0;

    while (first_piece(chains, chain + 1) <= piece)
        chain++;
    return chain;
}

static gboolean is_join(const StkChains *chains, int chain, int piece)
{
    return chain > 0 && piece == first_piece(chains, chain + 1) - 1;
}

int stk_chains_follows(const StkChains *chains, int piece)
{
    int chain = chain_of(chains, piece);

    if (is_join(chains, chain, piece))
        return first_piece(chains, chain) - 1;
    return piece > first_piece(chains, chain) ? piece - 1 : -1;
}

int stk_chains_awaits(const StkChains *chains, int piece)
{
    return is_join(chains, chain_of(chains, piece), piece) ? piece - 1 : -1;
}

/* Returns the period from which drafts stand. */
static int add_piece(GPtrArray *line, GVariant *piece)
{
    g_autoptr(GVariant) stretches = g_variant_get_child_value(piece, 1);
    int drafts_from = -1;

    for (gsize k = 0; k < g_variant_n_children(stretches); k++) {
        g_autoptr(GVariant) stretch = g_variant_get_child_value(stretches, k);
        stk_line_add(line, stretch);
    }
    g_variant_get_child(piece, 0, "i", &drafts_from);
    return drafts_from;
}

/* A chain's drafts. There is a gap wherever one found no schedule. */
static GPtrArray *list_drafts(const StkChains *chains, GVariant *const *pieces, int chain)
{
    GPtrArray *drafts = stk_line_new();

    for (int piece = first_piece(chains, chain); piece < first_piece(chains, chain + 1) - 1;
         piece++)
        if (pieces[piece])
            add_piece(drafts, pieces[piece]);
    return drafts;
}

GPtrArray *stk_chains_line(const StkChains *chains, GVariant *const *pieces, int end)
{
    GPtrArray *line = stk_line_new();

    for (int piece = 0; piece < MIN(end, first_piece(chains, 1)); piece++) {
        if (!pieces[piece])
            return line;
        add_piece(line, pieces[piece]);
    }
    for (int chain = 1; chain < chains->count; chain++) {
        int join = first_piece(chains, chain + 1) - 1;
        if (join >= end || !pieces[join])
            break;
        int drafts_from = add_piece(line, pieces[join]);
        g_autoptr(GPtrArray) drafts = list_drafts(chains, pieces, chain);
        for (guint k = 0; k < drafts->len && drafts_from >= 0; k++)
            if (stk_stretch_window(drafts->pdata[k]).first >= drafts_from)
                stk_line_add(line, drafts->pdata[k]);
    }
    return line;
}

static GVariant *pack_piece(int drafts_from, const GPtrArray *stretches)
{
    return g_variant_new("(i@a" STK_PACKED_STRETCH ")", drafts_from,
                         g_variant_new_array(G_VARIANT_TYPE(STK_PACKED_STRETCH),
                                             (GVariant **)stretches->pdata, stretches->len));
}

static gboolean is_stopped(const StkRoller *roller, GError **error)
{
    return *error || g_cancellable_is_cancelled(roller->cancellable);
}

static GVariant *solve_window(const StkChains *chains, const StkRoller *roller,
                              const StkPieceJob *job, GError **error)
{
    int chain = chain_of(chains, job->index);
    StkRollWindow window = chains->course->windows[job->index - MAX(chain - 1, 0)];
    g_autoptr(GPtrArray) previous = stk_line_new();
    g_autoptr(GPtrArray) solved = stk_line_new();

    if (job->index > first_piece(chains, chain))
        add_piece(previous, job->pieces[job->index - 1]);

    gboolean follows =
        previous->len > 0 && !stk_line_failed(previous) && stk_line_end(previous) == window.first;
    /* An earlier window has ended the roll, by failing or by solving the whole horizon. */
    if (chain == 0 && window.first > 0 && !follows)
        return pack_piece(-1, solved);

    g_autoptr(StkHandover) before =
        follows ? stk_stretch_after(chains->course, stk_line_last(previous), error)
                : stk_guide_handover(roller->guide, window.first);
    GVariant *stretch = before ? stk_roller_try(roller, window, before, NULL, error) : NULL;
    if (!stretch && chain == 0 && !is_stopped(roller, error)) {
        g_autoptr(GPtrArray) line = stk_chains_line(chains, job->pieces, job->index);
        stretch = stk_roller_step_back(roller, window, line, error);
    }
    if (stretch)
        stk_line_add(solved, stretch);
    return is_stopped(roller, error) ? NULL : pack_piece(-1, solved);
}

static GVariant *find_draft(const GPtrArray *drafts, StkRollWindow window, guint *index)
{
    for (*index = 0; *index < drafts->len; (*index)++) {
        StkRollWindow own = stk_stretch_window(drafts->pdata[*index]);
        if (own.first == window.first && own.keep == window.keep && own.end == window.end)
            return drafts->pdata[*index];
    }
    return NULL;
}

static GVariant *solve_join(const StkChains *chains, const StkRoller *roller,
                            const StkPieceJob *job, GError **error)
{
    const StkCourse *course = chains->course;
    int chain = chain_of(chains, job->index), end = first_window(chains, chain + 1);
    g_autoptr(GPtrArray) line = stk_chains_line(chains, job->pieces, job->index);
    g_autoptr(GPtrArray) drafts = list_drafts(chains, job->pieces, chain);
    g_autoptr(GPtrArray) solved = stk_line_new();

    for (int w = first_window(chains, chain); w < end; w++) {
        StkRollWindow window = course->windows[w];
        if (stk_line_failed(line) || stk_line_end(line) != window.first)
            break;

        guint index = 0;
        GVariant *draft = find_draft(drafts, window, &index);
        g_autoptr(StkHandover) before = stk_stretch_after(course, stk_line_last(line), error);
        g_autoptr(StkHandover) drafted =
            before && draft ? stk_stretch_before(course, draft, error) : NULL;
        if (*error)
            return NULL;
        if (drafted && (int)(drafts->len - index) == end - w &&
            stk_handovers_agree(course, before, drafted))
            return pack_piece(window.first, solved);

        GVariant *stretch = stk_roller_try(roller, window, before, draft, error);
        if (!stretch && !is_stopped(roller, error))
            stretch = stk_roller_step_back(roller, window, line, error);
        if (!stretch)
            return NULL;
        stk_line_add(solved, stretch);
        stk_line_add(line, stretch);
    }
    return pack_piece(-1, solved);
}

GVariant *stk_chains_solve(StkChains *chains, const StkPieceJob *job, GError **error)
{
    if (g_once_init_enter(&chains->guide))
        g_once_init_leave(&chains->guide, stk_guide_new(chains->course));

    StkRoller roller = {chains->course, chains->guide, job->options, job->cancellable};
    GError *failure = NULL;
    GVariant *piece = is_join(chains, chain_of(chains, job->index), job->index)
                          ? solve_join(chains, &roller, job, &failure)
                          : solve_window(chains, &roller, job, &failure);
    if (failure)
        g_propagate_error(error, failure);
    return piece;
}
