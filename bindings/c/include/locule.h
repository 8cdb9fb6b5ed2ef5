// Locule, a cellular geometric kernel. Lengths are millimetres and angles degrees.
//
// Errors. A function that can fail returns a LoculeStatus, and locule_error_message says why. It then has changed no
// model and written to no output. A null pointer, a stale id and an unknown name are all errors, and so is a defect
// within the library. Any other pointer has to be valid for its stated length.
//
// Ownership. What a function writes to its last argument, `out`, is yours: give it once to the matching
// locule_*_free. Each of those takes NULL, and leaves a struct empty. Inputs are copied, and can be freed at once.
// All text is UTF-8 and ends with a zero.
//
// Threads. Any function can be called from any thread. Many can read one model at once, and an edit waits for them.
// Do not free a handle while another thread uses it. Work runs on a pool of threads that starts when first needed.
//
// This file is generated: LOCULE_WRITE_HEADER=1 cargo test -p locule-c

#ifndef LOCULE_H
#define LOCULE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LOCULE_VERSION "0.1.0"

#ifdef __cplusplus
extern "C" {
#endif

/// What became of a call.
typedef enum LoculeStatus {
    /// It was done.
    LOCULE_STATUS_OK = 0,
    /// A pointer is null.
    LOCULE_STATUS_NULL = 1,
    /// An argument makes no sense.
    LOCULE_STATUS_INVALID = 2,
    /// There is no feature, face or part of that name.
    LOCULE_STATUS_NOT_FOUND = 3,
    /// A cell is not in the model, or not any more.
    LOCULE_STATUS_STALE = 4,
    /// The kernel cannot tell how some features meet.
    LOCULE_STATUS_UNRESOLVED = 5,
    /// The edit was cancelled.
    LOCULE_STATUS_CANCELLED = 6,
    /// A file cannot be read, understood or written.
    LOCULE_STATUS_FILE = 7,
    /// The library has a defect. Free the model, and please report it.
    LOCULE_STATUS_INTERNAL = 8,
} LoculeStatus;

/// Some cells, by their ids. The two highest bits of an id are the cell's dimension.
typedef struct LoculeCells {
    /// The ids.
    const uint64_t *ids;
    /// How many there are.
    size_t count;
} LoculeCells;

/// Some names.
typedef struct LoculeNames {
    /// The names.
    const char *const *names;
    /// How many there are.
    size_t count;
} LoculeNames;

/// Features, and all the cells that they make.
typedef struct LoculeModel LoculeModel;

/// A shape in its own coordinates. Its sizes are checked when a feature of it enters a model.
typedef struct LoculeShape LoculeShape;

/// What a feature does to the material.
typedef enum LoculeNature {
    /// It adds.
    LOCULE_NATURE_ADD = 0,
    /// It removes.
    LOCULE_NATURE_REMOVE = 1,
    /// It owns cells, and leaves the material alone.
    LOCULE_NATURE_NONE = 2,
} LoculeNature;

/// A named, placed shape. Fields that are left zero have their defaults.
typedef struct LoculeFeature {
    /// Its name, which no other feature of the model has.
    const char *name;
    /// A LoculeNature.
    int32_t nature;
    /// Its shape.
    const LoculeShape *shape;
    /// Where the shape's origin goes.
    double origin[3];
    /// The direction of the shape's z axis.
    double z[3];
    /// That of its x axis.
    double x[3];
} LoculeFeature;

/// What an edit did. Each function that takes one also takes NULL; otherwise free it with locule_change_free.
typedef struct LoculeChange {
    /// The cells that are new.
    LoculeCells created;
    /// Those that are gone, whose ids are now stale.
    LoculeCells deleted;
    /// Those that stayed, and became material or ceased to be.
    LoculeCells flipped;
} LoculeChange;

/// Which cells to select. One that is all zeros selects every cell.
typedef struct LoculeFilter {
    /// Bit n takes the cells of dimension n, so 8 takes the solids. With 0, all dimensions are taken.
    uint32_t dims;
    /// Whether to take only material.
    bool material;
    /// The names of features that all have to own a cell.
    const char *const *owned_by;
    /// How many those are.
    size_t owned_by_count;
    /// The names of features that must not own it.
    const char *const *not_owned_by;
    /// How many those are.
    size_t not_owned_by_count;
} LoculeFilter;

/// What a cell lies on.
typedef enum LoculeGeometry {
    /// It is a vertex.
    LOCULE_GEOMETRY_POINT = 0,
    /// It is an edge.
    LOCULE_GEOMETRY_CURVE = 1,
    /// It is a solid.
    LOCULE_GEOMETRY_SPACE = 2,
    /// A plane.
    LOCULE_GEOMETRY_PLANE = 3,
    /// A cylinder.
    LOCULE_GEOMETRY_CYLINDER = 4,
    /// A cone.
    LOCULE_GEOMETRY_CONE = 5,
    /// A sphere.
    LOCULE_GEOMETRY_SPHERE = 6,
    /// A torus.
    LOCULE_GEOMETRY_TORUS = 7,
    /// A spline.
    LOCULE_GEOMETRY_SPLINE = 8,
} LoculeGeometry;

/// One cell.
typedef struct LoculeCell {
    /// From 0 for a vertex to 3 for a solid.
    uint32_t dim;
    /// Whether it is, bounds or lies in material.
    bool material;
    /// What it lies on.
    LoculeGeometry geometry;
    /// Its length, area or volume.
    double measure;
    /// A point inside it.
    double point[3];
    /// The lowest corner of the box around it.
    double min[3];
    /// The highest.
    double max[3];
} LoculeCell;

/// How two features meet, with n the lower of their dimensions.
typedef enum LoculeRelation {
    /// They share a cell of dimension n.
    LOCULE_RELATION_OVERLAP = 0,
    /// They share one of dimension n - 1.
    LOCULE_RELATION_ADJACENT = 1,
    /// They share only lower ones.
    LOCULE_RELATION_TOUCH = 2,
} LoculeRelation;

/// Two features that own a cell together.
typedef struct LoculeInteraction {
    /// The name of one.
    const char *first;
    /// That of the other.
    const char *second;
    /// How they meet.
    LoculeRelation relation;
    /// The highest dimension that they share.
    uint32_t dim;
    /// The total measure in that dimension.
    double measure;
} LoculeInteraction;

/// Some interactions.
typedef struct LoculeInteractions {
    /// The interactions.
    const LoculeInteraction *items;
    /// How many there are.
    size_t count;
} LoculeInteractions;

/// Triangles. Neighbouring faces share their points exactly.
typedef struct LoculeMesh {
    /// Three numbers for each point.
    const double *points;
    /// How many points there are.
    size_t point_count;
    /// Three places among the points for each triangle. On the skin of solids they go anticlockwise from outside.
    const uint32_t *triangles;
    /// The id of each triangle's face.
    const uint64_t *faces;
    /// How many triangles there are.
    size_t triangle_count;
} LoculeMesh;

/// How a STEP file is read. Join flags with |, or give 0 for none.
typedef enum LoculeStepFlag {
    /// Skip a solid or a product that cannot be read, and go on.
    LOCULE_STEP_FLAG_KEEP_GOING = 1,
    /// Read surfaces beside solids, as sheets and as more solids.
    LOCULE_STEP_FLAG_SURFACES = 2,
} LoculeStepFlag;

/// A body or a product of a STEP file that was not read.
typedef struct LoculeSkipped {
    /// The file that has its entity.
    const char *file;
    /// The path of the component that lacks it.
    const char *path;
    /// Its own name, which may be empty.
    const char *name;
    /// The number of its entity.
    uint64_t entity;
    /// The type of its entity.
    const char *kind;
    /// Why it was not read.
    const char *reason;
} LoculeSkipped;

/// All that a reading left out.
typedef struct LoculeSkippedList {
    /// The bodies and the products.
    const LoculeSkipped *items;
    /// How many there are.
    size_t count;
} LoculeSkippedList;

/// Why the last call that failed on this thread did. The text lasts until another one fails there.
const char *locule_error_message(void);

/// The library's version, such as "0.1.0".
const char *locule_version(void);

/// Waits for the work in progress, and stops the pool. It starts again when needed with `count` threads, or with 0 one
/// for each core. Call this before a fork, before unloading the library, and to leave nothing for a leak checker.
LoculeStatus locule_reset_threads(uint16_t count);

/// Frees a list of cells.
void locule_cells_free(LoculeCells *cells);

/// Frees a list of names.
void locule_names_free(LoculeNames *names);

/// An empty model. A `tolerance` of 0 gives the default, 1e-7 mm.
LoculeStatus locule_model_new(double tolerance, LoculeModel **out);

/// A copy of a model, whose cells have the same ids.
LoculeStatus locule_model_copy(const LoculeModel *model, LoculeModel **out);

/// Frees a model.
void locule_model_free(LoculeModel *model);

/// Stops the edit that another thread is making, if there is one. That leaves the model as it was.
LoculeStatus locule_model_cancel(const LoculeModel *model);

/// The names of its features, in order.
LoculeStatus locule_model_features(const LoculeModel *model, LoculeNames *out);

/// Runs every check on the complex. A defect is LOCULE_STATUS_INTERNAL.
LoculeStatus locule_model_validate(const LoculeModel *model);

/// A box from the origin to (x, y, z).
LoculeStatus locule_shape_cuboid(double x, double y, double z, LoculeShape **out);

/// A cylinder that stands on the origin, along z.
LoculeStatus locule_shape_cylinder(double radius, double height, LoculeShape **out);

/// A cone that stands on the origin, along z.
LoculeStatus locule_shape_cone(double radius, double top_radius, double height, LoculeShape **out);

/// A ball about the origin.
LoculeStatus locule_shape_sphere(double radius, LoculeShape **out);

/// A ring about z.
LoculeStatus locule_shape_torus(double major_radius, double minor_radius, LoculeShape **out);

/// A profile drawn along z. It has `loops` loops, the outer one first, with `sizes[k]` corners each. A corner is three
/// numbers: x, y, and the bulge of the side that starts there, which is the tangent of a quarter of its arc.
LoculeStatus locule_shape_extrude(
    const double *corners, const size_t *sizes, size_t loops, double height, LoculeShape **out);

/// A profile of radii and heights, turned about z.
LoculeStatus locule_shape_revolve(
    const double *corners, const size_t *sizes, size_t loops, double angle, LoculeShape **out);

/// A copy of an extrusion, a revolution, a sheet or a wall, in which the side from one `corner` of one `loop_index` is a
/// spline. The `count` pairs of `points` lie between its ends. It passes `through` them, or else has them as controls.
/// In a loop of one corner it is smooth and closed.
LoculeStatus locule_shape_with_spline(
    const LoculeShape *shape, size_t loop_index, size_t corner, const double *points, size_t count, bool through, LoculeShape **out);

/// A profile without thickness.
LoculeStatus locule_shape_sheet(const double *corners, const size_t *sizes, size_t loops, LoculeShape **out);

/// One path of `count` corners, drawn along z without thickness.
LoculeStatus locule_shape_wall(const double *corners, size_t count, double height, LoculeShape **out);

/// A solid with `count` points of three numbers, and `faces` flat faces. Each has `sizes[k]` of the `indices`, which
/// go round it anticlockwise as seen from outside.
LoculeStatus locule_shape_polyhedron(
    const double *points, size_t count, const size_t *indices, const size_t *sizes, size_t faces, LoculeShape **out);

/// Straight lines through `count` points of three numbers.
LoculeStatus locule_shape_wire(const double *points, size_t count, LoculeShape **out);

/// The origin alone.
LoculeStatus locule_shape_point(LoculeShape **out);

/// The solids of a STEP file: all of them if `part` is NULL, or those at that path in its assembly.
LoculeStatus locule_shape_read_step(const char *path, const char *part, LoculeShape **out);

/// A copy of the solids among some cells.
LoculeStatus locule_shape_of_cells(const LoculeModel *model, const uint64_t *ids, size_t count, LoculeShape **out);

/// Frees a shape.
void locule_shape_free(LoculeShape *shape);

/// Appends `count` features as one edit, in parallel. It is fastest with a NULL `change`.
LoculeStatus locule_model_insert(
    LoculeModel *model, const LoculeFeature *features, size_t count, LoculeChange *change);

/// Puts each of `count` features in the place of the one of its name, as one edit.
LoculeStatus locule_model_replace(
    LoculeModel *model, const LoculeFeature *features, size_t count, LoculeChange *change);

/// Removes a feature, and merges the cells that only it divided.
LoculeStatus locule_model_remove(LoculeModel *model, const char *name, LoculeChange *change);

/// Moves a feature before another, or last if `before` is NULL.
LoculeStatus locule_model_reorder(LoculeModel *model, const char *name, const char *before, LoculeChange *change);

/// Takes back the last of up to 100 edits. Its cells get their old ids back.
LoculeStatus locule_model_undo(LoculeModel *model, LoculeChange *change);

/// Makes again the edit that was last taken back.
LoculeStatus locule_model_redo(LoculeModel *model, LoculeChange *change);

/// Frees the lists of a change.
void locule_change_free(LoculeChange *change);

/// The cells that pass a filter.
LoculeStatus locule_model_select(const LoculeModel *model, const LoculeFilter *filter, LoculeCells *out);

/// The cells of one face of a feature, such as "top" or "wall". Unlike an id, such a name lasts through every edit.
LoculeStatus locule_model_face(const LoculeModel *model, const char *feature, const char *face, LoculeCells *out);

/// The one cell that holds a point, or no cell if the point is in no feature.
LoculeStatus locule_model_cell_at(const LoculeModel *model, double x, double y, double z, LoculeCells *out);

/// The total measure of those among some cells that have dimension `dim`.
LoculeStatus locule_cells_measure(
    const LoculeModel *model, const uint64_t *ids, size_t count, uint32_t dim, double *out);

/// What a cell is. There is nothing to free.
LoculeStatus locule_cell_describe(const LoculeModel *model, uint64_t id, LoculeCell *out);

/// The features that own a cell, in order.
LoculeStatus locule_cell_owners(const LoculeModel *model, uint64_t id, LoculeNames *out);

/// The cells that bound a cell.
LoculeStatus locule_cell_boundary(const LoculeModel *model, uint64_t id, LoculeCells *out);

/// The cells that a cell bounds.
LoculeStatus locule_cell_coboundary(const LoculeModel *model, uint64_t id, LoculeCells *out);

/// Each pair of features that own a cell together.
LoculeStatus locule_model_interactions(const LoculeModel *model, LoculeInteractions *out);

/// Frees a list of interactions.
void locule_interactions_free(LoculeInteractions *interactions);

/// Triangles within `chord` of the skin of the solids among some cells, or else of their faces. With 0 it is 1/5000 of
/// their diagonal.
LoculeStatus locule_cells_mesh(
    const LoculeModel *model, const uint64_t *ids, size_t count, double chord, LoculeMesh *out);

/// Frees the lists of a mesh.
void locule_mesh_free(LoculeMesh *mesh);

/// Writes some cells as .step, .stl, .obj, .glb, .vtu, .msh or .html, by the ending of `path`, whole or not at all.
LoculeStatus locule_cells_write(
    const LoculeModel *model, const uint64_t *ids, size_t count, const char *path, double chord);

/// The model of a scene, or of a STEP file with a feature for each part.
LoculeStatus locule_model_read(const char *path, LoculeModel **out);

/// Saves the features of a model as a scene.
LoculeStatus locule_model_write(const LoculeModel *model, const char *path);

/// The same as locule_shape_read_step, with `flags` of LoculeStepFlag. Unless `skipped` is NULL, it gets what was left
/// out of those solids, and is yours to free.
LoculeStatus locule_shape_read_step_with(
    const char *path, const char *part, uint32_t flags, LoculeSkippedList *skipped, LoculeShape **out);

/// The same as locule_model_read, with `flags` of LoculeStepFlag. Unless `skipped` is NULL, it gets what was left out
/// of the STEP files, and is yours to free.
LoculeStatus locule_model_read_with(const char *path, uint32_t flags, LoculeSkippedList *skipped, LoculeModel **out);

/// Frees a list of what was left out.
void locule_skipped_list_free(LoculeSkippedList *skipped);

#ifdef __cplusplus
}
#endif

#endif
