#include "numerics/linalg/layout.h"

#include <petscsf.h>
#include <string.h>

#include "base/lanes.h"
#include "numerics/linalg/petsc.h"

typedef struct ta_halo {
    PetscSF star;
    MPI_Datatype rows[TA_LANES + 1]; /* By width. */
    double *extended;
} ta_halo;

ta_layout ta_layout_share(ta_team team, int global_count) {
    const long long rank = ta_process_rank(team), size = ta_process_count(team);
    const int first = (int)(global_count * rank / size), end = (int)(global_count * (rank + 1) / size);
    return (ta_layout){.global_count = global_count, .first = first, .count = end - first};
}

static void release_halo(void *handle) {
    ta_halo *halo = handle;
    PetscSFDestroy(&halo->star);
    for (int width = 1; width <= TA_LANES; width++) MPI_Type_free(&halo->rows[width]);
}

/* Exchanges once at each width, so that PETSc has its buffers and later exchanges cannot fail. */
static PetscErrorCode connect_star(const ta_layout *layout, ta_halo *halo) {
    PetscLayout owners;
    PetscCall(PetscLayoutCreateFromSizes(PETSC_COMM_WORLD, layout->count, layout->global_count, 1, &owners));
    PetscCall(PetscSFCreate(PETSC_COMM_WORLD, &halo->star));
    PetscCall(PetscSFSetGraphLayout(halo->star, owners, layout->ghost_count, NULL, PETSC_COPY_VALUES, layout->ghosts));
    PetscCall(PetscLayoutDestroy(&owners));
    for (int width = 1; width <= TA_LANES; width *= 2) {
        double *ghosts = halo->extended + (size_t)width * layout->count;
        PetscCall(PetscSFBcastBegin(halo->star, halo->rows[width], halo->extended, ghosts, MPI_REPLACE));
        PetscCall(PetscSFBcastEnd(halo->star, halo->rows[width], halo->extended, ghosts, MPI_REPLACE));
    }
    return 0;
}

ta_status ta_layout_connect(ta_pool *pool, ta_layout *layout, int ghost_count, const int *ghosts, ta_error *err) {
    layout->ghost_count = ghost_count;
    layout->ghosts = ghosts;
    ta_halo *halo = layout->halo = TA_NEW(pool, ta_halo, 1);
    double *extended = (double *)TA_NEW(pool, ta_lanes, (size_t)layout->count + ghost_count);
    TA_TRY(ta_pool_check(pool, err));
    halo->extended = extended;
    for (int width = 1; width <= TA_LANES; width++) {
        MPI_Type_contiguous(width, MPI_DOUBLE, &halo->rows[width]);
        MPI_Type_commit(&halo->rows[width]);
    }
    TA_TRY(ta_pool_defer(pool, release_halo, halo, err));
    return TA_PETSC(connect_star(layout, halo));
}

const double *ta_layout_extend(const ta_layout *layout, int width, const double *x) {
    const ta_halo *halo = layout->halo;
    if (!halo) return x;
    const size_t owned = (size_t)width * layout->count;
    memcpy(halo->extended, x, owned * sizeof *x);
    PetscSFBcastBegin(halo->star, halo->rows[width], halo->extended, halo->extended + owned, MPI_REPLACE);
    PetscSFBcastEnd(halo->star, halo->rows[width], halo->extended, halo->extended + owned, MPI_REPLACE);
    return halo->extended;
}

void ta_layout_accumulate(const ta_layout *layout, int width, double *x) {
    const ta_halo *halo = layout->halo;
    if (!halo) return;
    PetscSFReduceBegin(halo->star, halo->rows[width], x + (size_t)width * layout->count, x, MPI_SUM);
    PetscSFReduceEnd(halo->star, halo->rows[width], x + (size_t)width * layout->count, x, MPI_SUM);
}

void ta_layout_sum(const ta_layout *layout, double *values, size_t count) {
    ta_processes_sum(ta_layout_team(layout), values, count);
}

void ta_layout_gather(const ta_layout *layout, int width, const double *x, double *all) {
    const size_t size = (size_t)width * layout->global_count;
    if (layout->halo) memset(all, 0, size * sizeof *all);
    memcpy(all + (size_t)width * layout->first, x, sizeof *x * width * layout->count);
    ta_layout_sum(layout, all, size);
}
