#include "shape/mesher/mesher.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static bool read_request(job *j) {
    struct stat input;
    if (fstat(STDIN_FILENO, &input) != 0 || input.st_size < (off_t)sizeof j->request) return false;
    const size_t length = input.st_size - sizeof j->request;
    j->script = TA_NEW(&j->pool, char, length + 1);
    return j->script && read(STDIN_FILENO, &j->request, sizeof j->request) == sizeof j->request &&
           read(STDIN_FILENO, j->script, length) == (ssize_t)length;
}

/* Takes along what a script has started, if it was allowed to. */
static void end_with_parent(int signal_number) {
    (void)signal_number;
    kill(0, SIGKILL);
}

static void bind_to_parent(const job *j) {
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    signal(SIGHUP, end_with_parent);
    prctl(PR_SET_PDEATHSIG, (long)SIGHUP);
    if (getppid() != j->request.parent) _exit(1);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
}

static void start_gmsh(const job *j, int argc, char **argv) {
    int ierr = 0;
    initialize_gmsh(j, argc, argv);
    set_option(j, "General.Terminal", 0);
    set_option(j, "General.Verbosity", 2);
    set_option(j, "General.AbortOnError", 1); /* An exception inside one of Gmsh's parallel loops would be a crash. */
    set_option(j, "General.ExpertMode", 1);   /* Otherwise it may stop to ask whether a large mesh is meant. */
    gmshLoggerStart(&ierr);
    check(j, ierr);
}

static void import_cad(const job *j) {
    tags shapes = {0};
    int ierr = 0;
    /* OpenCASCADE takes a unit only once it has started on a STEP file, and otherwise converts to millimetres. */
    const bool iges = j->request.kind == TA_SOURCE_IGES;
    if (iges) set_option(j, "Geometry.OCCScaling", 1e-3 / j->request.unit_m);
    if (!iges) gmshOptionSetString("Geometry.OCCTargetUnit", j->request.step_unit, &ierr);
    check(j, ierr);
    gmshModelOccImportShapes(j->path, &shapes.values, &shapes.count, 1,
                             j->request.kind == TA_SOURCE_STEP   ? "step"
                             : j->request.kind == TA_SOURCE_IGES ? "iges"
                                                                 : "brep",
                             &ierr);
    check_log(j, true);
    check(j, ierr);
    gmshModelOccSynchronize(&ierr);
    check(j, ierr);
}

static void read_model(job *j) {
    int ierr = 0;
    j->is_reading = true;
    if (ta_source_kind_is_cad(j->request.kind))
        import_cad(j);
    else
        gmshOpen(j->path, &ierr);
    j->is_reading = false;
    check_log(j, true);
    check(j, ierr);
    for (j->dimension = 3; j->dimension > 1 && !entities_of(j, j->dimension).count;) j->dimension--;
    j->scale = get_option(j, "Mesh.ScalingFactor");
    if (ta_source_kind_is_cad(j->request.kind)) join_cad(j), set_tessellation(j);
    if (j->request.kind == TA_SOURCE_FOREIGN) read_vtk_groups(j);
    if (j->scale != 1)
        say_text(
            TA_SAY_WARNING,
            "Mesh.ScalingFactor multiplies its lengths by %g, as in a saved mesh; the case's unit is for the result",
            j->scale);
}

static bool air_is_meshed(job *j) {
    const tags air = air_entities(j);
    for (size_t i = 0; i < air.count; i++)
        if (!count_elements(j, j->dimension, air.values[i])) return false;
    return true;
}

/* Many scripts ask for Netgen, which Debian's Gmsh lacks. */
static void do_without_netgen(const job *j) {
    enum { DELAUNAY = 1, NETGEN_FRONTAL = 4 };
    char *features = NULL;
    int ierr = 0;
    gmshOptionGetString("General.BuildOptions", &features, &ierr);
    check(j, ierr);
    const bool frontal = get_option(j, "Mesh.Algorithm3D") == NETGEN_FRONTAL;
    if (strstr(features, "Netgen") || j->dimension < 3 || (!frontal && get_option(j, "Mesh.OptimizeNetgen") == 0))
        return;
    if (frontal) set_option(j, "Mesh.Algorithm3D", DELAUNAY);
    set_option(j, "Mesh.OptimizeNetgen", 0);
    say_text(TA_SAY_WARNING, "this Gmsh has no Netgen, so its own algorithms make the mesh");
}

/* Finer along its curves than cells would be, since the library takes the shape from it. */
static void mesh_surface(job *j) {
    const ta_box box = box_of(-1, -1);
    j->request.surface_only = true;
    if (count_elements(j, 2, -1)) return;
    set_option(j, "Mesh.MeshSizeMax",
               fmin(get_option(j, "Mesh.MeshSizeMax"), ta_box_size(&box) / TA_ELEMENTS_PER_MODEL));
    set_option(j, "Mesh.MeshSizeFromCurvature", 1.5 * TA_ELEMENTS_PER_TURN);
    set_option(j, "Mesh.MeshSizeMin", 1e-4 * ta_box_size(&box));
    set_option(j, "Mesh.RecombineAll", 0);
    set_option(j, "Mesh.ElementOrder", 2);
    generate(j, 2);
}

static void make_mesh(job *j) {
    static const char *const THREADS[] = {"General.NumThreads", "Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D",
                                          "Mesh.MaxNumThreads3D"};
    for (size_t i = 0; i < sizeof THREADS / sizeof *THREADS; i++) set_option(j, THREADS[i], 1);
    set_option(j, "General.AbortOnError", 1);
    set_option(j, "Mesh.SecondOrderIncomplete", 0);
    const ta_script *traits = &j->request.traits;
    const bool as_written = air_is_meshed(j) || traits->meshes || traits->structured;
    if (j->request.join && !as_written) join_script(j);
    if (j->request.surface_only || j->request.with_faces || (j->dimension == 2 && j->request.dimension == 3)) {
        mesh_surface(j);
        return;
    }
    if (!as_written && !traits->sets_sizes) choose_sizes(j);
    if (!as_written && traits->sets_sizes) follow_curves(j);

    /* Smaller sizes refine more gently than splitting does, but leave a given or structured mesh as it is. */
    const bool given = air_is_meshed(j),
               split = j->request.refine && (given || j->request.traits.meshes || j->request.traits.structured);
    if (j->request.refine && !split)
        set_option(j, "Mesh.MeshSizeFactor",
                   get_option(j, "Mesh.MeshSizeFactor") * (j->dimension == 3 ? 2.0 / 3 : 0.5));
    if (!given) {
        do_without_netgen(j);
        check_budget(j);
        j->lacks_order = j->dimension == 3 && !as_written && get_option(j, "Mesh.HighOrderOptimize") == 0;
        set_option(j, "Mesh.ElementOrder", j->lacks_order ? 1 : 2);
        generate(j, j->dimension);
    }
    int ierr = 0;
    if (split) gmshModelMeshRefine(&ierr);
    check(j, ierr);
    if (split || (given && j->request.traits.meshes) || (j->lacks_order && !can_raise_cells(j)))
        gmshModelMeshSetOrder(2, &ierr), j->lacks_order = false;
    check(j, ierr);
    if (!air_is_meshed(j))
        refuse(j, "Gmsh left a %s without elements; check that its boundary is closed and does not cross itself",
               j->dimension == 3 ? "volume" : "surface");
}

static void run_gmsh(job *j) {
    const ta_request *request = &j->request;
    if (request->kind == TA_SOURCE_TRIANGLES) {
        fill_triangles(j);
        say_mesh(j);
        return;
    }
    read_model(j);
    if (request->reports_number) say_reported_number(j);
    if (request->follower_count) say_followed(j);
    if (request->reports_number || request->follower_count) return;
    say_outline(j);
    if (request->outline_only && !request->with_faces) return;
    if (ta_source_kind_is_cad(request->kind) && j->dimension == 3 && (request->surface_only || request->with_faces)) {
        say_tessellation(j);
        return;
    }
    if (ta_source_kind_is_geometry(request->kind) && j->dimension > 1) make_mesh(j);
    (j->lacks_order ? say_raised_mesh : say_mesh)(j);
    if (request->with_footings && !request->surface_only) say_footings(j);
}

int main(int argc, char **argv) {
    static job j;
    if (argc < 2 || !read_request(&j)) {
        fputs("thinair-mesher is a part of thinair, which starts it. Use the thinair command.\n", stderr);
        return 2;
    }
    j.path = argv[1];
    if (strncmp(j.request.version, TA_VERSION, sizeof j.request.version) != 0)
        refuse(&j, "%s is of version %s, unlike the library; install thinair again", argv[0], TA_VERSION);
    bind_to_parent(&j);
    argv[1] = argv[0];
    if (j.request.kind == TA_SOURCE_ORDER) {
        carry_out_order(&j);
    } else {
        start_gmsh(&j, argc - 1, argv + 1);
        confine(&j);
        run_gmsh(&j);
    }
    say((ta_message){.kind = TA_SAY_DONE}, NULL);
    _exit(0);
}
