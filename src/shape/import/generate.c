#include "shape/import/generate.h"

#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "shape/import/mesher_process.h"

enum {
    READING_S = 30,
    MESHING_S = 900,
    CAD_MESHING_S = 120
}; /* After the last, there is another way to mesh a CAD file. */

typedef struct session {
    ta_pool *pool; /* Owns the mesh. */
    ta_pool scratch;
    const ta_source *source;
    ta_mesh *mesh;
    ta_child *child;
    int constant_count;
    size_t constant_capacity;
    const char **constants;
} session;

static char **make_arguments(ta_pool *pool, const ta_source *source) {
    const int count = source->spec ? source->spec->parameter_count : 0;
    char **arguments = TA_NEW(pool, char *, 3 * (size_t)count + 3), **next = arguments;
    if (!arguments) return NULL;
    *++next = ta_pool_printf(pool, "%s", source->path);
    for (int i = 0; i < count; i++) {
        *++next = ta_pool_printf(pool, "-setnumber");
        *++next = ta_pool_printf(pool, "%s", source->spec->parameters[i].name);
        *++next = ta_pool_printf(pool, "%.17g", source->spec->parameters[i].value);
    }
    return arguments;
}

static bool is_constant(const session *s, const char *name) {
    for (int i = 0; i < s->constant_count; i++)
        if (strcmp(s->constants[i], name) == 0) return true;
    return false;
}

static ta_status add_constant(session *s, const char *name, ta_error *err) {
    if (is_constant(s, name)) return TA_OK;
    s->constants = ta_grow(&s->scratch, s->constants, s->constant_count, s->constant_count + 1, &s->constant_capacity,
                           sizeof *s->constants);
    const char *copy = ta_pool_printf(&s->scratch, "%s", name);
    TA_TRY(ta_pool_check(&s->scratch, err));
    s->constants[s->constant_count++] = copy;
    return TA_OK;
}

static ta_status refuse_parameter(const session *s, const ta_parameter *parameter, ta_error *err) {
    ta_text advice = {0};
    const char *nearest = ta_nearest_word(parameter->name, s->constants, s->constant_count);
    if (nearest) ta_text_add(&advice, "did you mean \"%s\"? ", nearest);
    for (int i = 0; i < s->constant_count; i++)
        ta_text_add(&advice, "%s%s", i ? ", " : "use one of: ", s->constants[i]);
    ta_text_add(&advice, "%sdeclare it there as DefineConstant[%s = ...];", s->constant_count ? "; or " : "",
                parameter->name);
    ta_error_set(err, TA_BAD_INPUT, __FILE__, __LINE__, "%s:%d: no parameter \"%s\" in %s; %s", s->source->spec->path,
                 parameter->line, parameter->name, s->source->path, advice.failed ? "" : advice.data);
    ta_text_clear(&advice);
    return TA_BAD_INPUT;
}

static ta_status check_outline(session *s, ta_error *err) {
    const ta_case *spec = s->source->spec;
    for (int i = 0; spec && i < spec->parameter_count; i++) {
        const bool known = is_constant(s, spec->parameters[i].name);
        if (s->source->known_parameters) s->source->known_parameters[i] |= known;
        if (!known && !s->source->known_parameters) return refuse_parameter(s, &spec->parameters[i], err);
    }
    if (!ta_source_is_geometry(s->source)) return TA_OK;
    ta_child_allow(s->child, "meshing", s->mesh->is_cad && s->source->dimension == 3 ? CAD_MESHING_S : MESHING_S,
                   INFINITY);
    return s->source->check_outline ? s->source->check_outline(s->source, s->mesh, err) : TA_OK;
}

static ta_status add_members(session *s, const ta_message *message, const int *entities, ta_error *err) {
    for (size_t i = 0; i < message->bytes / sizeof *entities; i++)
        TA_TRY(ta_mesh_add_member(s->pool, s->mesh, message->dimension, entities[i], message->tag, err));
    return TA_OK;
}

static ta_status add_entity(session *s, const ta_entity *entity, ta_error *err) {
    ta_mesh *mesh = s->mesh;
    mesh->entities = ta_grow(s->pool, mesh->entities, mesh->entity_count, mesh->entity_count + 1,
                             &mesh->entity_capacity, sizeof *entity);
    TA_TRY(ta_pool_check(s->pool, err));
    mesh->entities[mesh->entity_count++] = *entity;
    mesh->declares_volumes |= entity->dimension == 3;
    return TA_OK;
}

static ta_status add_nodes(session *s, const double *xyz, size_t count, ta_error *err) {
    for (size_t i = 0; i < 3 * count; i++)
        if (!(fabs(xyz[i]) < 1e30))
            return TA_FAIL(err, TA_BAD_INPUT, "%s: a node's coordinate is %g; make every one finite, and below 1e30",
                           s->mesh->path, xyz[i]);
    TA_TRY(ta_mesh_reserve_nodes(s->pool, s->mesh, count, err));
    memcpy(s->mesh->xyz[s->mesh->node_count], xyz, count * sizeof *s->mesh->xyz);
    s->mesh->node_count += (int)count;
    return TA_OK;
}

static ta_status add_elements(session *s, const ta_message *message, const int64_t *tags, ta_error *err) {
    const ta_gmsh_type *info = ta_gmsh_type_of(message->type);
    const size_t stride = info ? info->node_count : 1, count = message->bytes / sizeof *tags / stride;
    TA_TRY(ta_mesh_reserve_elements(s->pool, s->mesh, message->type, count, err));
    for (size_t i = 0; i < count; i++)
        TA_TRY(ta_mesh_add_element(s->mesh, message->type, (ta_label){.entity = message->tag}, &tags[i * stride], err));
    return TA_OK;
}

static ta_status keep_answer(session *s, const ta_message *message, const void *payload, ta_error *err) {
    if (s->source->answers && 0 <= message->tag && message->tag < TA_ANSWERS)
        s->source->answers[message->tag] =
            (ta_answer){ta_pool_copy(s->pool, payload, message->bytes, 1), message->bytes};
    return ta_pool_check(s->pool, err);
}

static ta_status take(session *s, const ta_message *message, const void *payload, ta_error *err) {
    switch (message->kind) {
    case TA_SAY_CONSTANT: return add_constant(s, payload, err);
    case TA_SAY_GROUP:
        return ta_mesh_add_group(s->pool, s->mesh, message->dimension, message->tag, payload, message->bytes, err);
    case TA_SAY_MEMBERS: return add_members(s, message, payload, err);
    case TA_SAY_ENTITY: return message->bytes == sizeof(ta_entity) ? add_entity(s, payload, err) : TA_OK;
    case TA_SAY_OUTLINED: return check_outline(s, err);
    case TA_SAY_NODES: return add_nodes(s, payload, message->bytes / sizeof(double[3]), err);
    case TA_SAY_ELEMENTS: return add_elements(s, message, payload, err);
    case TA_SAY_ANSWER: return keep_answer(s, message, payload, err);
    case TA_SAY_PROGRESS: memcpy(&s->child->fraction, payload, sizeof(double)); return TA_OK;
    case TA_SAY_NOTE: ta_note(s->child->log, "%s: %s", s->mesh->path, (const char *)payload); return TA_OK;
    case TA_SAY_WARNING: ta_warn(s->child->log, "%s: %s", s->mesh->path, (const char *)payload); return TA_OK;
    case TA_SAY_REFUSAL: return TA_FAIL(err, TA_BAD_INPUT, "%s", (const char *)payload);
    case TA_SAY_DONE: return TA_OK;
    }
    return TA_FAIL(err, TA_FAILED, "thinair-mesher gave a garbled answer; install thinair again");
}

static ta_status receive(ta_pool *buffer, session *s, ta_message *message, ta_error *err) {
    TA_TRY(ta_child_read(s->child, message, sizeof *message, err));
    char *payload = TA_NEW(buffer, char, message->bytes + (message->bytes < SIZE_MAX));
    TA_TRY(ta_pool_check(buffer, err));
    TA_TRY(ta_child_read(s->child, payload, message->bytes, err));
    return take(s, message, payload, err);
}

static ta_status converse(session *s, const ta_request *request, const char *script, size_t file_bytes, ta_log *log,
                          ta_error *err) {
    char **arguments = make_arguments(&s->scratch, s->source);
    TA_TRY(ta_pool_check(&s->scratch, err));
    TA_TRY(ta_child_start(&s->scratch, arguments, request, script, log, &s->child, err));
    const double bytes = (double)file_bytes;
    const bool fills = request->kind == TA_SOURCE_TRIANGLES || request->kind == TA_SOURCE_ORDER;
    ta_child_allow(s->child, fills ? "meshing" : "reading",
                   fills || request->with_faces || request->traits.meshes ? MESHING_S : READING_S + 2e-6 * bytes,
                   request->kind == TA_SOURCE_MSH || request->kind == TA_SOURCE_FOREIGN ? 3e8 + 50 * bytes : INFINITY);
    for (ta_message message = {0}; message.kind != TA_SAY_DONE;) {
        ta_pool buffer = {0};
        TA_TRY(ta_pool_finish(&buffer, receive(&buffer, s, &message, err)));
    }
    return TA_OK;
}

static double largest_size(const ta_case *spec) {
    if (!spec) return INFINITY;
    return spec->settings.air.speed_m_per_s / spec->settings.high_hz / TA_ELEMENTS_PER_WAVELENGTH / spec->unit_m;
}

ta_status ta_mesh_generate(ta_pool *pool, const ta_source *source, ta_request request, const char *script,
                           size_t file_bytes, ta_log *log, ta_mesh *mesh, ta_error *err) {
    ta_format(request.version, sizeof request.version, "%s", TA_VERSION);
    if (request.kind == TA_SOURCE_SCRIPT && !request.follower_count) request.data_bytes = strlen(script);
    request.surface_only = source->as_surface || (source->file && source->file->fill.kind != TA_FILL_INSIDE);
    request.join = source->join;
    request.with_faces = source->with_faces && request.outline_only;
    request.unit_m = mesh->unit ? mesh->unit_m : source->spec ? source->spec->unit_m : 1e-3;
    if (request.largest_size == 0) request.largest_size = largest_size(source->spec);
    request.parent = getpid();
    request.allow_shell = source->allow_shell;
    request.refine = source->refine;
    request.dimension = source->dimension;
    request.node_limit = TA_MAX_MESH_NODES;
    mesh->is_refined = source->refine && ta_source_is_geometry(source);
    mesh->is_joined = source->join;
    session s = {.pool = pool, .source = source, .mesh = mesh};
    return ta_pool_finish(&s.scratch, converse(&s, &request, script, file_bytes, log, err));
}
