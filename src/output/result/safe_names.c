#include "output/result/safe_names.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

ta_label ta_label_of(const char *name) {
    ta_label label = {""};
    size_t length = name ? strnlen(name, sizeof label.text - 1) : 0;
    while (length && (name[length] & 0xc0) == 0x80) length--; /* Not inside a UTF-8 character. */
    for (size_t i = 0; i < length; i++)
        label.text[i] = (char)((unsigned char)name[i] < ' ' || name[i] == 127 ? '_' : name[i]);
    return label;
}

static ta_label safe_stem(const char *name) {
    ta_label stem = ta_label_of(*name ? name : "_");
    for (char *c = stem.text; *c; c++)
        if (*c == '/' || *c == '\\' || (*c == '.' && c == stem.text)) *c = '_';
    return stem;
}

static bool is_taken(const char *stem, const char *const *stems, int count) {
    for (int i = 0; i < count; i++)
        if (stems[i] && !strcasecmp(stem, stems[i])) return true;
    return false;
}

/* Names that can stay as they are come first, so that a mended name never takes their place. The last `yielding` names
 * give way to all the others. */
static void choose_stems(ta_pool *pool, const char *const *names, int count, int yielding, const char **stems) {
    for (int i = 0; i < count - yielding; i++)
        if (!strcmp(safe_stem(names[i]).text, names[i]) && !is_taken(names[i], stems, i)) stems[i] = names[i];
    for (int i = 0; i < count; i++) {
        if (stems[i]) continue;
        const ta_label base = safe_stem(names[i]);
        char stem[sizeof base.text + 16];
        ta_format(stem, sizeof stem, "%s", base.text);
        for (int copy = 2; is_taken(stem, stems, count); copy++) ta_format(stem, sizeof stem, "%s-%d", base.text, copy);
        stems[i] = ta_pool_printf(pool, "%s", stem);
    }
}

static int find_name(const char *name, const char *const *names, int count) {
    int i = 0;
    while (i < count && strcmp(names[i], name) != 0) i++;
    return i;
}

ta_status ta_file_stems(ta_pool *pool, const ta_result *result, const char ***out, ta_error *err) {
    const size_t room = (size_t)result->channel_count + 1;
    const char **stems = *out = TA_NEW(pool, const char *, room), **lists = TA_NEW(pool, const char *, 4 * room);
    TA_TRY(ta_pool_check(pool, err));
    const char **receivers = lists, **files = lists + room, **sources = lists + 2 * room, **folders = lists + 3 * room;
    int receiver_count = 0, source_count = 0;
    for (const ta_channel *c = result->channels; c < result->channels + result->channel_count; c++) {
        if (!c->source) receivers[receiver_count++] = c->name;
        if (c->source && find_name(c->source, sources, source_count) == source_count)
            sources[source_count++] = c->source;
    }
    receivers[receiver_count] = "power";
    choose_stems(pool, receivers, receiver_count + 1, 1, files);
    choose_stems(pool, sources, source_count, 0, folders);
    TA_TRY(ta_pool_check(pool, err));
    for (int i = 0; i < result->channel_count; i++) {
        const ta_channel *c = &result->channels[i];
        stems[i] = !c->source
                       ? files[i]
                       : ta_pool_printf(pool, "%s/%s", folders[find_name(c->source, sources, source_count)],
                                        files[find_name(c->name + strlen(c->source) + 1, receivers, receiver_count)]);
    }
    stems[result->channel_count] = files[receiver_count];
    return ta_pool_check(pool, err);
}
