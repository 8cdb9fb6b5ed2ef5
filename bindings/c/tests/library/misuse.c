// Every wrong call gets its status, and leaves the model whole.

#include <assert.h>
#include <locule.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define GIVES(status, call) assert((call) == LOCULE_STATUS_##status)
#define SAYS(words) assert(strstr(locule_error_message(), words))

int main(void) {
    LoculeModel *model = NULL, *other = NULL;
    LoculeShape *prism, *ball, *copy;
    LoculeCells cells = {0}, faces = {0};
    LoculeNames names;
    LoculeCell cell;
    LoculeMesh mesh;
    const double corners[] = {0, 0, 0, 4, 0, 0, 0, 3, 0};
    const size_t three = 3, too_many[] = {SIZE_MAX, 2};

    assert(!strcmp(locule_version(), LOCULE_VERSION));
    GIVES(INVALID, locule_model_new(NAN, &model));
    assert(model == NULL);
    GIVES(NULL, locule_model_new(0, NULL));
    GIVES(OK, locule_model_new(0, &model));
    GIVES(NULL, locule_shape_extrude(NULL, &three, 1, 2, &prism));
    GIVES(INVALID, locule_shape_extrude(corners, too_many, 2, 2, &prism));
    GIVES(INVALID, locule_shape_wire(corners, SIZE_MAX, &prism));
    GIVES(OK, locule_shape_extrude(corners, &three, 1, 2, &prism));
    GIVES(OK, locule_shape_sphere(-1, &ball));

    GIVES(NULL, locule_model_insert(NULL, &(LoculeFeature){.name = "a", .shape = prism}, 1, NULL));
    GIVES(NULL, locule_model_insert(model, &(LoculeFeature){.name = "a"}, 1, NULL));
    SAYS("features[0]: shape is null");
    GIVES(INVALID, locule_model_insert(model, &(LoculeFeature){.name = "\xff", .shape = prism}, 1, NULL));
    GIVES(INVALID, locule_model_insert(model, &(LoculeFeature){.name = "a", .shape = prism, .nature = 7}, 1, NULL));
    GIVES(INVALID, locule_model_insert(model, &(LoculeFeature){.name = "a", .shape = ball}, 1, NULL));
    SAYS("radius");
    GIVES(INVALID, locule_model_undo(model, NULL));
    GIVES(OK, locule_model_cancel(model));
    GIVES(OK, locule_model_insert(model, &(LoculeFeature){.name = "a", .shape = prism}, 1, NULL));
    GIVES(NOT_FOUND, locule_model_remove(model, "b", NULL));
    GIVES(NOT_FOUND, locule_model_face(model, "a", "lid", &cells));
    GIVES(NULL, locule_model_select(model, NULL, &cells));
    GIVES(FILE, locule_model_read("absent.json", &other));

    GIVES(OK, locule_model_cell_at(model, NAN, 0, 0, &cells));
    assert(cells.count == 0);
    GIVES(OK, locule_model_cell_at(model, 1, 1, 1, &cells));
    GIVES(OK, locule_cell_boundary(model, cells.ids[0], &faces));
    GIVES(OK, locule_cell_owners(model, faces.ids[0], &names));
    assert(faces.count == 5 && names.count == 1 && !strcmp(names.names[0], "a"));
    GIVES(INVALID, locule_cells_mesh(model, cells.ids, 1, -1, &mesh));
    GIVES(FILE, locule_cells_write(model, cells.ids, 1, "a.doc", 0));
    GIVES(OK, locule_shape_of_cells(model, cells.ids, 1, &copy));
    for (uint64_t dim = 0; dim < 4; dim++) {
        GIVES(STALE, locule_cell_describe(model, dim << 62 | UINT64_MAX >> 2, &cell));
    }
    GIVES(STALE, locule_cell_describe(model, 0, &cell));
    GIVES(OK, locule_model_remove(model, "a", NULL));
    GIVES(STALE, locule_cells_mesh(model, cells.ids, 1, 0, &mesh));
    GIVES(OK, locule_reset_threads(1));
    GIVES(OK, locule_model_undo(model, NULL));
    GIVES(OK, locule_model_write(model, "a.json"));
    GIVES(OK, locule_model_read("a.json", &other));
    GIVES(OK, locule_model_validate(other));
    GIVES(OK, locule_cell_describe(model, cells.ids[0], &cell));
    assert(fabs(cell.measure - 12) < 1e-9);

    // A parabola in place of the triangle's first side adds a third of 4 by 3 to its area.
    const double control[] = {2, -3};
    LoculeShape *bowed = NULL;
    GIVES(INVALID, locule_shape_with_spline(ball, 0, 0, control, 1, false, &bowed));
    GIVES(INVALID, locule_shape_with_spline(prism, 1, 0, control, 1, false, &bowed));
    GIVES(OK, locule_shape_with_spline(prism, 0, 0, control, 1, false, &bowed));
    const LoculeFeature apart = {"bowed", LOCULE_NATURE_ADD, bowed, {100, 0, 0}, {0}, {0}};
    const char *owner = "bowed";
    const LoculeFilter filter = {8, true, &owner, 1, NULL, 0};
    LoculeCells solids = {0};
    double volume = 0;
    GIVES(OK, locule_model_insert(model, &apart, 1, NULL));
    GIVES(OK, locule_model_select(model, &filter, &solids));
    GIVES(OK, locule_cells_measure(model, solids.ids, solids.count, 3, &volume));
    assert(fabs(volume - 20) < 1e-9);
    locule_cells_free(&solids);
    locule_shape_free(bowed);

    locule_cells_free(&cells);
    locule_cells_free(&cells);
    locule_cells_free(&faces);
    locule_cells_free(NULL);
    locule_names_free(&names);
    locule_shape_free(prism);
    locule_shape_free(ball);
    locule_shape_free(copy);
    locule_shape_free(NULL);
    locule_model_free(model);
    locule_model_free(other);
    puts("done");
    return locule_reset_threads(0);
}
