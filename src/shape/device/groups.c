#include "shape/device/binding.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static const char *const NOUNS[4] = {"points", "curves", "surfaces", "volumes"};

const ta_group *ta_find_group(const ta_mesh *mesh, int dimension, const char *name) {
    for (int g = 0; g < mesh->group_count; g++)
        if (mesh->groups[g].dimension == dimension && ta_group_is_named(mesh, &mesh->groups[g], name))
            return &mesh->groups[g];
    return NULL;
}

static void advise_without_groups(const ta_mesh *mesh, int dimension, const char *name, ta_text *advice) {
    if (mesh->is_cad)
        ta_text_add(advice, "%s faces have no names: ", mesh->is_filled ? "its" : "a CAD file's");
    else
        ta_text_add(advice,
                    "it has no physical groups%s: add Physical %s(\"%s\") and Physical %s(\"air\") in Gmsh, or ",
                    mesh->group_count ? " of faces" : "", dimension == 2 ? "Surface" : "Curve", name,
                    dimension == 2 ? "Volume" : "Surface");
    ta_text_add(advice, "choose the faces by number, plane or box; thinair info lists them");
}

static void advise(ta_pool *scratch, const ta_mesh *mesh, int dimension, bool of_cells, const char *name,
                   ta_text *advice) {
    const char **names = TA_NEW(scratch, const char *, mesh->group_count);
    int count = 0;
    for (int g = 0; names && g < mesh->group_count; g++) {
        const ta_group *group = &mesh->groups[g];
        if (group->dimension != dimension) continue;
        names[count] = *group->name ? group->name : ta_pool_printf(scratch, "%d", group->number);
        for (int i = 0; i < count && names[count]; i++)
            if (strcmp(names[i], names[count]) == 0) names[count] = NULL;
        count += names[count] != NULL;
    }
    for (int other = 3; other >= 0; other--) {
        if (!ta_find_group(mesh, other, name)) continue;
        ta_text_add(advice, "that is a group of %s, not of %s; ", NOUNS[other], NOUNS[dimension]);
        break;
    }
    const char *nearest = ta_nearest_word(name, names, count);
    if (nearest && !advice->length) ta_text_add(advice, "did you mean \"%s\"? ", nearest);
    for (int i = 0; i < count; i++) {
        const char *quote = strpbrk(names[i], " ,") ? "\"" : "";
        ta_text_add(advice, "%s%s%s%s", i ? ", " : "use one of: ", quote, names[i], quote);
    }
    if (!count && of_cells)
        ta_text_add(advice, "it has none: add Physical %s(\"%s\") in Gmsh", dimension == 3 ? "Volume" : "Surface",
                    name);
    if (!count && !of_cells) advise_without_groups(mesh, dimension, name, advice);
}

static ta_status check_name(const ta_case *spec, const char *name, int line, const ta_mesh *mesh, int dimension,
                            bool of_cells, ta_error *err) {
    if (ta_find_group(mesh, dimension, name)) return TA_OK;
    ta_pool scratch = {0};
    ta_text advice = {0};
    advise(&scratch, mesh, dimension, of_cells, name, &advice);
    ta_error_set(err, TA_BAD_INPUT, __FILE__, __LINE__, "%s:%d: %s \"%s\" %sin %s; %s", spec->path, line,
                 of_cells ? "the region" : "no boundary", name, of_cells ? "is no volume group " : "", mesh->path,
                 advice.failed ? "" : advice.data);
    ta_text_clear(&advice);
    return ta_pool_finish(&scratch, TA_BAD_INPUT);
}

static ta_status check_selector(const ta_case *spec, const ta_selector *selector, const ta_mesh *mesh, int dimension,
                                ta_error *err) {
    for (int g = 0; g < selector->group_count; g++)
        TA_TRY(check_name(spec, selector->groups[g].group, selector->line, mesh, dimension, false, err));
    if (selector->by != TA_BY_GROUP || !selector->name) return TA_OK; /* A point has no name. */
    return check_name(spec, selector->name, selector->line, mesh, dimension, false, err);
}

ta_status ta_check_group_names(const ta_case *spec, const ta_mesh *mesh, int dimension, ta_error *err) {
    for (int i = 0; i < spec->boundary_count; i++)
        TA_TRY(check_selector(spec, &spec->boundaries[i].faces, mesh, dimension - 1, err));
    for (int i = 0; i < spec->receiver_count; i++)
        TA_TRY(check_selector(spec, &spec->receivers[i].faces, mesh, dimension - 1, err));
    for (int i = 0; i < spec->backplate_count; i++)
        TA_TRY(check_selector(spec, &spec->backplates[i], mesh, dimension - 1, err));
    for (int i = 0; i < spec->region_count; i++)
        TA_TRY(check_name(spec, spec->regions[i].name, spec->regions[i].line, mesh, dimension, true, err));
    return TA_OK;
}
