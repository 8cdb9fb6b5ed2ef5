// A plate with a hundred holes, meshed, written to STEP and read back, with C++ looking after the handles.
//
//     c++ -std=c++17 plate.cpp $(pkg-config --cflags --libs locule)

#include <locule.h>

#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

void check(LoculeStatus status) {
    if (status != LOCULE_STATUS_OK) throw std::runtime_error(locule_error_message());
}

// Calls a function that makes a handle, and owns that.
template <typename T, typename Make, typename... Arguments>
auto made(void (*free)(T *), Make make, Arguments... arguments) {
    T *handle = nullptr;
    check(make(arguments..., &handle));
    return std::unique_ptr<T, void (*)(T *)>(handle, free);
}

template <typename T, void (*Free)(T *)>
struct Owned : T {
    Owned() : T{} {}
    Owned(const Owned &) = delete;
    ~Owned() { Free(this); }
};

struct Material : Owned<LoculeCells, locule_cells_free> {
    explicit Material(const LoculeModel *model) {
        const LoculeFilter solids{8, true, nullptr, 0, nullptr, 0};
        check(locule_model_select(model, &solids, this));
    }
};

void run() {
    auto model = made(locule_model_free, locule_model_new, 0.0);
    auto plate = made(locule_shape_free, locule_shape_cuboid, 100.0, 100.0, 8.0);
    auto drill = made(locule_shape_free, locule_shape_cylinder, 3.0, 5.0);
    std::vector<std::string> names(100);
    std::vector<LoculeFeature> features{{"plate", LOCULE_NATURE_ADD, plate.get(), {}, {}, {}}};
    for (int k = 0; k < 100; k++) {
        names[k] = "hole " + std::to_string(k);
        const double x = 5 + 10 * (k % 10), y = 5 + 10 * (k / 10);
        features.push_back({names[k].c_str(), LOCULE_NATURE_REMOVE, drill.get(), {x, y, 4}, {}, {}});
    }
    check(locule_model_insert(model.get(), features.data(), features.size(), nullptr));

    Owned<LoculeInteractions, locule_interactions_free> found;
    check(locule_model_interactions(model.get(), &found));
    const Material material(model.get());
    Owned<LoculeMesh, locule_mesh_free> mesh;
    check(locule_cells_mesh(model.get(), material.ids, material.count, 0.1, &mesh));
    std::printf("%zu interactions, %zu triangles\n", found.count, mesh.triangle_count);

    check(locule_cells_write(model.get(), material.ids, material.count, "plate.step", 0));
    auto again = made(locule_model_free, locule_model_read, "plate.step");
    const Material read(again.get());
    double volume = 0;
    check(locule_cells_measure(again.get(), read.ids, read.count, 3, &volume));
    std::printf("read back: %.2f mm^3\n", volume);
}

}  // namespace

int main() {
    try {
        run();
    } catch (const std::exception &error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
    return locule_reset_threads(0);
}
