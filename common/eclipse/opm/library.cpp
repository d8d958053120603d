/* One file, since the library's headers take most of the time to compile. */
#include "eclipse/opm/library.h"

#include <opm/input/eclipse/Deck/Deck.hpp>
#include <opm/input/eclipse/EclipseState/EclipseState.hpp>
#include <opm/input/eclipse/Parser/ErrorGuard.hpp>
#include <opm/input/eclipse/Parser/InputErrorAction.hpp>
#include <opm/input/eclipse/Parser/ParseContext.hpp>
#include <opm/input/eclipse/Parser/Parser.hpp>
#include <opm/input/eclipse/Python/Python.hpp>
#include <opm/input/eclipse/Schedule/Schedule.hpp>
#include <opm/input/eclipse/Schedule/SummaryState.hpp>
#include <opm/input/eclipse/Schedule/Well/Well.hpp>
#include <opm/input/eclipse/Schedule/Well/WellConnections.hpp>

#include <cmath>
#include <deque>
#include <iostream>

/* The parser starts a Python interpreter unless it believes that one is running. That would run the
 * code in a deck's PYINPUT, and would end the program where PYTHONHOME names another Python. */
extern "C" int Py_IsInitialized()
{
    return 1;
}

/* The enumeration has had two names. */
using Reaction = decltype(Opm::ParseContext().get(""));

struct Library {
    Opm::ParseContext context{Reaction::THROW_EXCEPTION};
    std::unique_ptr<Opm::Deck> deck;
    std::unique_ptr<Opm::EclipseState> state;
    std::deque<std::string> texts;
    std::vector<std::shared_ptr<void>> arrays;
};

namespace
{

const Opm::FaceDir::DirEnum sides[] = {Opm::FaceDir::XMinus, Opm::FaceDir::XPlus,
                                       Opm::FaceDir::YMinus, Opm::FaceDir::YPlus,
                                       Opm::FaceDir::ZMinus, Opm::FaceDir::ZPlus};

/* The library's own ends the program if it is destroyed with errors in it. */
struct Errors : Opm::ErrorGuard {
    ~Errors()
    {
        clear();
    }
};

const char *keep(Library &library, const std::string &text)
{
    return library.texts.emplace_back(text).c_str();
}

template <class T> const T *keep(Library &library, std::vector<T> items, int *count = nullptr)
{
    auto kept = std::make_shared<std::vector<T>>(std::move(items));
    library.arrays.push_back(kept);
    if (count)
        *count = static_cast<int>(kept->size());
    return kept->data();
}

template <class Work> const char *guarded(Library &library, Work work) noexcept
{
    try {
        try {
            work();
            return nullptr;
        } catch (const std::bad_alloc &) {
            return "there is not enough memory for this deck";
        } catch (const std::exception &error) {
            return keep(library, error.what());
        }
    } catch (...) {
        return "the deck cannot be read";
    }
}

/* Asking for SI units changes an item, and throws if it has no dimension. */
std::vector<double> in_si(const Opm::DeckItem &item)
{
    const Opm::DeckItem copy = item; // NOLINT(performance-unnecessary-copy-initialization)
    try {
        return copy.getSIDoubleData();
    } catch (const std::logic_error &) {
        return copy.getData<double>();
    }
}

DeckItem plain_item(Library &library, const Opm::DeckItem &item)
{
    DeckItem plain{nullptr, 0, "", item.hasValue(0) && !item.defaultApplied(0)};
    std::vector<double> numbers;
    if (item.getType() == Opm::type_tag::fdouble) {
        numbers = in_si(item);
    } else if (item.getType() == Opm::type_tag::integer) {
        numbers.assign(item.getData<int>().begin(), item.getData<int>().end());
    } else if (item.getType() == Opm::type_tag::string && item.hasValue(0)) {
        plain.text = keep(library, item.getTrimmedString(0));
    } else if (item.getType() == Opm::type_tag::uda && plain.given) {
        auto value = item.get<Opm::UDAValue>(0);
        if (value.is<double>())
            numbers.push_back(value.get<double>());
        else
            plain.text = keep(library, value.get<std::string>());
    }
    for (size_t i = 0; i < numbers.size(); i++)
        if (!item.hasValue(i) || (numbers.size() > 1 && item.defaultApplied(i)))
            numbers[i] = NAN;
    if (!numbers.empty())
        plain.numbers = keep(library, std::move(numbers), &plain.count);
    return plain;
}

DeckKeyword plain_keyword(Library &library, const Opm::DeckKeyword &keyword)
{
    DeckKeyword plain{keyword.name().c_str(), keyword.location().filename.c_str(),
                      static_cast<int>(keyword.location().lineno), nullptr, 0};
    if (keyword.isDataKeyword() && keyword.getDataSize() > DECK_MOST_DATA)
        return plain;
    std::vector<DeckRecord> records;
    for (const auto &record : keyword) {
        std::vector<DeckItem> items;
        for (const auto &item : record)
            items.push_back(plain_item(library, item));
        DeckRecord &last = records.emplace_back();
        last.items = keep(library, std::move(items), &last.count);
    }
    plain.records = keep(library, std::move(records), &plain.count);
    return plain;
}

const DeckPair *plain_pairs(Library &library, const std::vector<Opm::NNCdata> &given, int *count)
{
    std::vector<DeckPair> pairs;
    pairs.reserve(given.size());
    for (const auto &pair : given)
        pairs.push_back({{int64_t(pair.cell1), int64_t(pair.cell2)}, pair.trans});
    return keep(library, std::move(pairs), count);
}

void fill_grid(Library &library, Deck &deck)
{
    const auto &state = *library.state;
    const auto &grid = state.getInputGrid();
    std::copy_n(grid.getNXYZ().begin(), 3, deck.n);
    deck.coord = grid.getCOORD().data();
    deck.zcorn = grid.getZCORN().data();
    deck.pore_volume = keep(library, state.fieldProps().porv(true));
    if (grid.getMinpvMode() != Opm::MinpvMode::Inactive)
        deck.least_volume = grid.getMinpvVector().data();
    deck.connections = plain_pairs(library, state.getInputNNC().input(), &deck.connection_count);
    deck.connection_factors =
        plain_pairs(library, state.getInputNNC().edit(), &deck.connection_factor_count);

    std::vector<const char *> names;
    std::vector<DeckFaultFace> faces;
    for (size_t f = 0; f < state.getFaults().size(); f++) {
        const auto &fault = state.getFaults().getFault(f);
        names.push_back(fault.getName().c_str());
        for (const auto &face : fault)
            for (size_t cell : face)
                faces.push_back(
                    {int(f), int(cell), int(std::find(sides, sides + 6, face.getDir()) - sides)});
    }
    deck.fault_names = keep(library, std::move(names), &deck.fault_count);
    deck.fault_faces = keep(library, std::move(faces), &deck.fault_face_count);
}

template <class Given> DeckAquifer plain_aquifer(Library &library, const Given &given)
{
    DeckAquifer plain{};
    plain.number = given.aquiferID;
    plain.water_table = given.pvttableID;
    plain.depth = given.datum_depth;
    plain.pressure = given.initial_pressure.value_or(NAN);
    plain.compressibility = given.total_compr;
    std::vector<int64_t> cells;
    std::vector<double> areas;
    const auto &connections = library.state->aquifer().connections();
    if (connections.hasAquiferConnections(plain.number))
        for (const auto &cell : connections.getConnections(plain.number)) {
            cells.push_back(int64_t(cell.global_index));
            areas.push_back(cell.influx_coeff);
        }
    plain.cells = keep(library, std::move(cells), &plain.cell_count);
    plain.areas = keep(library, std::move(areas));
    return plain;
}

void fill_aquifers(Library &library, Deck &deck)
{
    std::vector<DeckAquifer> aquifers;
    for (const auto &given : library.state->aquifer().fetp()) {
        DeckAquifer &plain = aquifers.emplace_back(plain_aquifer(library, given));
        plain.volume = given.initial_watvolume;
        plain.productivity = given.prod_index;
    }
    for (const auto &given : library.state->aquifer().ct()) {
        DeckAquifer &plain = aquifers.emplace_back(plain_aquifer(library, given));
        plain.porosity = given.porosity;
        plain.permeability = given.permeability;
        plain.radius = given.inner_radius;
        plain.thickness = given.thickness;
        plain.share_of_circle = given.angle_fraction;
        plain.times = keep(library, given.dimensionless_time, &plain.rows);
        plain.pressures = keep(library, given.dimensionless_pressure);
    }
    deck.aquifers = keep(library, std::move(aquifers), &deck.aquifer_count);
}

void fill_limits(DeckWell &plain, const Opm::Well &well)
{
    const Opm::SummaryState none(std::time_t{0});
    plain.water = plain.oil = plain.liquid = plain.reservoir = NAN;
    if (well.isInjector()) {
        using Mode = Opm::Well::InjectorCMode;
        auto controls = well.injectionControls(none);
        plain.injects_water = controls.injector_type == Opm::InjectorType::WATER;
        plain.pressure = controls.bhp_limit;
        plain.water = controls.hasControl(Mode::RATE) ? controls.surface_rate : NAN;
        plain.reservoir = controls.hasControl(Mode::RESV) ? controls.reservoir_rate : NAN;
    } else {
        using Mode = Opm::Well::ProducerCMode;
        auto controls = well.productionControls(none);
        plain.history = !controls.prediction_mode;
        plain.pressure = controls.bhp_limit;
        plain.water = controls.hasControl(Mode::WRAT) ? controls.water_rate : NAN;
        plain.oil = controls.hasControl(Mode::ORAT) ? controls.oil_rate : NAN;
        plain.liquid = controls.hasControl(Mode::LRAT) ? controls.liquid_rate : NAN;
        plain.reservoir = controls.hasControl(Mode::RESV) ? controls.resv_rate : NAN;
        plain.observed_water = controls.water_rate;
        plain.observed_oil = controls.oil_rate;
    }
}

DeckWell plain_well(Library &library, const Opm::Well &well, size_t report)
{
    DeckWell plain{};
    plain.name = keep(library, well.name());
    plain.well = int(well.seqIndex());
    plain.report = int(report);
    plain.head[0] = well.getHeadI();
    plain.head[1] = well.getHeadJ();
    plain.status = well.getStatus() == Opm::Well::Status::OPEN   ? DECK_OPEN
                   : well.getStatus() == Opm::Well::Status::STOP ? DECK_STOPPED
                                                                 : DECK_SHUT;
    plain.injects = well.isInjector();
    plain.cross_flow = well.getAllowCrossFlow();
    plain.depth = well.hasRefDepth() ? well.getRefDepth() : NAN;
    plain.efficiency = well.getEfficiencyFactor();
    if (plain.status == DECK_OPEN)
        fill_limits(plain, well);
    std::vector<DeckConnection> connections;
    for (const auto &c : well.getConnections())
        connections.push_back({int64_t(c.global_index()), int(c.dir()) - 1, c.satTableId(),
                               c.depth(), c.rw(),
                               c.state() == Opm::Connection::State::OPEN ? c.CF() : 0});
    plain.connections = keep(library, std::move(connections), &plain.connection_count);
    return plain;
}

void fill_schedule(Library &library, Deck &deck)
{
    Errors errors;
    const Opm::Schedule schedule(*library.deck, *library.state, library.context,
                                 static_cast<Opm::ErrorGuard &>(errors),
                                 std::make_shared<Opm::Python>(Opm::Python::Enable::OFF));
    std::vector<double> times;
    std::vector<DeckWell> changes;
    /* Reports share a well's object for as long as nothing about it changes. */
    std::vector<const Opm::Well *> before(schedule.numWells());
    for (size_t report = 0; report < schedule.size(); report++) {
        times.push_back(schedule.seconds(report));
        for (const auto &name : schedule.wellNames(report)) {
            const Opm::Well &well = schedule.getWell(name, report);
            if (std::exchange(before.at(well.seqIndex()), &well) != &well)
                changes.push_back(plain_well(library, well, report));
        }
    }
    deck.start = double(schedule.getStartTime());
    deck.well_count = int(before.size());
    deck.times = keep(library, std::move(times), &deck.time_count);
    deck.changes = keep(library, std::move(changes), &deck.change_count);
}

} // namespace

const char *library_parse(Deck *deck, const char *path)
{
    try {
        deck->library = new Library;
    } catch (...) {
        return "the parser cannot start";
    }
    Library &library = *deck->library;
    std::cout.rdbuf(std::cerr.rdbuf()); /* standard output is the state's */
    return guarded(library, [&] {
        for (const char *harmless : {"PARSE_RANDOM_SLASH", "PARSE_MISSING_DIMS_KEYWORD",
                                     "PARSE_WGNAME_SPACE", "SUMMARY_*", "RPT_*", "RUNSPEC_*"})
            library.context.update(harmless, Reaction::IGNORE);
        Errors errors;
        library.deck =
            std::make_unique<Opm::Deck>(Opm::Parser().parseFile(path, library.context, errors));
        std::vector<DeckKeyword> keywords;
        for (const auto &keyword : *library.deck)
            keywords.push_back(plain_keyword(library, keyword));
        deck->keywords = keep(library, std::move(keywords), &deck->keyword_count);
        deck->units = keep(library, library.deck->getActiveUnitSystem().deck_name());
    });
}

const char *library_build(Deck *deck)
{
    Library &library = *deck->library;
    return guarded(library, [&] {
        library.state = std::make_unique<Opm::EclipseState>(*library.deck);
        fill_grid(library, *deck);
        fill_aquifers(library, *deck);
        fill_schedule(library, *deck);
    });
}

const char *library_property(const Deck *deck, const char *name, const double **values)
{
    Library &library = *deck->library;
    *values = nullptr;
    return guarded(library, [&] {
        const auto &properties = library.state->fieldProps();
        if (properties.has_double(name)) {
            *values = keep(library, properties.get_global_double(name));
        } else if (properties.has_int(name)) {
            auto whole = properties.get_global_int(name);
            *values = keep(library, std::vector<double>(whole.begin(), whole.end()));
        }
    });
}

const char *library_multiplier(const Deck *deck, const int64_t cell[2], int axis, double *factor)
{
    return guarded(*deck->library, [&] {
        const auto &all = deck->library->state->getTransMult();
        *factor = all.getMultiplier(cell[0], sides[2 * axis + 1]) *
                  all.getMultiplier(cell[1], sides[2 * axis]) *
                  all.getRegionMultiplier(cell[0], cell[1], sides[2 * axis + 1]);
    });
}

const char *library_side_multiplier(const Deck *deck, int64_t cell, int axis, double *factor)
{
    return guarded(*deck->library, [&] {
        *factor = deck->library->state->getTransMult().getMultiplier(cell, sides[2 * axis + 1]);
    });
}

const char *library_edit(const Deck *deck, int axis, double *transmissibility)
{
    return guarded(*deck->library, [&] {
        const auto &properties = deck->library->state->fieldProps();
        const std::string name = std::string("TRAN") + "XYZ"[axis];
        if (!properties.tran_active(name))
            return;
        const std::vector<int> active = properties.actnum();
        std::vector<double> packed;
        for (size_t cell = 0; cell < active.size(); cell++)
            if (active[cell])
                packed.push_back(transmissibility[cell]);
        properties.apply_tran(name, packed);
        for (size_t cell = 0, next = 0; cell < active.size(); cell++)
            if (active[cell])
                transmissibility[cell] = packed[next++];
    });
}

void library_close(Deck *deck)
{
    delete deck->library;
    *deck = Deck{};
}
