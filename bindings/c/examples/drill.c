// Drills a block, and reads back what the hole took away.
//
//     cc drill.c $(pkg-config --cflags --libs locule)

#include <locule.h>
#include <stdio.h>
#include <stdlib.h>

static void check(LoculeStatus status) {
    if (status != LOCULE_STATUS_OK) {
        fprintf(stderr, "%s\n", locule_error_message());
        exit(1);
    }
}

int main(void) {
    LoculeModel *model;
    LoculeShape *block, *drill;
    check(locule_model_new(0, &model));
    check(locule_shape_cuboid(80, 50, 30, &block));
    check(locule_shape_cylinder(5, 30, &drill));
    LoculeFeature features[] = {
        {.name = "block", .shape = block},
        {.name = "hole", .nature = LOCULE_NATURE_REMOVE, .shape = drill, .origin = {40, 25, 0}},
    };
    check(locule_model_insert(model, features, 2, NULL));

    const char *both[] = {"block", "hole"};
    LoculeCells plug;
    LoculeCell cell;
    check(locule_model_select(model, &(LoculeFilter){.dims = 8, .owned_by = both, .owned_by_count = 2}, &plug));
    check(locule_cell_describe(model, plug.ids[0], &cell));
    printf("plug: %.3f mm^3\n", cell.measure);

    LoculeInteractions found;
    check(locule_model_interactions(model, &found));
    for (size_t k = 0; k < found.count; k++) {
        const LoculeInteraction *pair = &found.items[k];
        printf("%s and %s %s\n", pair->first, pair->second, pair->relation == LOCULE_RELATION_OVERLAP ? "overlap" : "touch");
    }

    LoculeChange change;
    features[1].origin[0] = 80;
    check(locule_model_replace(model, &features[1], 1, &change));
    printf("moving the hole made %zu cells\n", change.created.count);
    if (locule_cell_describe(model, plug.ids[0], &cell) == LOCULE_STATUS_STALE) {
        puts(locule_error_message());
    }

    locule_change_free(&change);
    locule_interactions_free(&found);
    locule_cells_free(&plug);
    locule_shape_free(block);
    locule_shape_free(drill);
    locule_model_free(model);
    return locule_reset_threads(0);
}
