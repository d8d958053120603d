/* One file, since the library's headers take most of the time to compile. */
#include "eclipse/opm/library.h"

#include <opm/input/eclipse/Deck/Deck.hpp>
#include <opm/input/eclipse/EclipseState/EclipseState.hpp>
#include <opm/input/eclipse/Parser/ErrorGuard.hpp>
#include <opm/input/eclipse/Parser/InputErrorAction.hpp>
#include <opm/input/eclipse/Parser/ParseContext.hpp>
#include <opm/input/eclipse/Parser/Parser.hpp>
#include <opm/input/eclipse/Parser/ParserKeyword.hpp>
#include <opm/input/eclipse/Python/Python.hpp>
#include <opm/input/eclipse/Schedule/MSW/WellSegments.hpp>
#include <opm/input/eclipse/Schedule/Schedule.hpp>
#include <opm/input/eclipse/Schedule/Well/Well.hpp>
#include <opm/input/eclipse/Schedule/Well/WellConnections.hpp>

#include <cmath>
#include <deque>
#include <iostream>
#include <map>

/* The parser starts a Python interpreter unless it believes that one is running. That would run the
 * code in a deck's PYINPUT, and would end the program where PYTHONHOME names another Python. */
extern "C" int Py_IsInitialized()
{
    return 1;
}

/* Opm::InputError::Action until 2023.04, and Opm::InputErrorAction since. */
using Reaction = decltype(Opm::ParseContext().get(""));

struct Library {
    Opm::ParseContext context{Reaction::THROW_EXCEPTION};
    std::unique_ptr<Opm::Deck> deck;
    std::multimap<std::string, Opm::DeckKeyword> given; /* by section */
    std::unique_ptr<Opm::EclipseGrid> grid;
    std::deque<std::string> texts;
    std::vector<std::shared_ptr<void>> arrays;
};

namespace
{

/* Opm::ErrorGuard ends the program if it is destroyed with errors in it. */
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

template <class T> T *keep(Library &library, std::vector<T> items, int *count = nullptr)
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

/* Before 2024.10, the parser does not skip after SKIP. This keyword makes it take all up to ENDSKIP
 * as one text. It needs another name, or SKIPREST would be treated in the same way. */
Opm::ParserKeyword skipped_text()
{
    Opm::ParserKeyword keyword("SKIPPED", Opm::KeywordSize(1, true));
    keyword.clearDeckNames();
    keyword.addDeckName("SKIP");
    keyword.addDeckName("SKIP100");
    keyword.setCodeEnd("ENDSKIP");
    Opm::ParserRecord record;
    record.addItem(Opm::ParserItem("text", Opm::ParserItem::itype::RAW_STRING));
    keyword.addRecord(record);
    return keyword;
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
    DeckItem plain{nullptr, 0, "", item.hasValue(0) && !item.defaultApplied(0), NAN, nullptr, 0};
    std::vector<double> numbers;
    if (item.getType() == Opm::type_tag::fdouble) {
        numbers = in_si(item);
        plain.written = plain.given ? item.getData<double>().front() : NAN;
    } else if (item.getType() == Opm::type_tag::integer) {
        numbers.assign(item.getData<int>().begin(), item.getData<int>().end());
    } else if (item.getType() == Opm::type_tag::string && item.hasValue(0)) {
        std::vector<const char *> words;
        for (size_t i = 0; i < item.data_size() && item.hasValue(i); i++)
            words.push_back(keep(library, item.getTrimmedString(i)));
        plain.words = keep(library, std::move(words), &plain.word_count);
        plain.text = *plain.words;
    } else if (item.getType() == Opm::type_tag::uda && plain.given) {
        auto value = item.get<Opm::UDAValue>(0);
        if (value.is<double>())
            plain.written = numbers.emplace_back(value.get<double>());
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
    DeckKeyword plain{};
    plain.name = keyword.name().c_str();
    plain.file = keyword.location().filename.c_str();
    plain.line = static_cast<int>(keyword.location().lineno);
    plain.size = keyword.isDataKeyword() ? int64_t(keyword.getDataSize()) : 0;
    if (plain.size > DECK_MOST_DATA)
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

template <class T>
Opm::DeckItem &emptied(Deck &deck, const DeckKeyword &keyword, int record, int item)
{
    Opm::DeckKeyword &parsed = deck.library->deck->begin()[&keyword - deck.keywords];
    Opm::DeckItem &old = parsed.getRecord(record).getItem(item - 1);
    return old = Opm::DeckItem(old.name(), T());
}

/* The deck as the library is to see it. */
Opm::Deck deck_for_library(const Deck &deck)
{
    const Opm::Deck &parsed = *deck.library->deck;
    Opm::Deck made;
    made.setDataFile(parsed.getDataFile());
    made.selectActiveUnitSystem(parsed.getActiveUnitSystem().getType());
    for (int k = 0; k < deck.keyword_count; k++) {
        if (!deck.keywords[k].hidden)
            made.addKeyword(parsed[k]);
        auto [next, end] = deck.library->given.equal_range(parsed[k].name());
        for (; next != end; ++next)
            made.addKeyword(next->second);
    }
    return made;
}

template <class Given>
DeckAquifer plain_aquifer(Library &library, const Opm::AquiferConfig &all, const Given &given)
{
    DeckAquifer plain{};
    plain.number = given.aquiferID;
    plain.water_table = given.pvttableID;
    plain.depth = given.datum_depth;
    plain.pressure = given.initial_pressure.value_or(NAN);
    plain.compressibility = given.total_compr;
    std::vector<int64_t> cells;
    std::vector<double> areas;
    const auto &connections = all.connections();
    if (connections.hasAquiferConnections(plain.number))
        for (const auto &cell : connections.getConnections(plain.number)) {
            cells.push_back(int64_t(cell.global_index));
            areas.push_back(cell.influx_coeff);
        }
    plain.cells = keep(library, std::move(cells), &plain.cell_count);
    plain.areas = keep(library, std::move(areas));
    return plain;
}

void fill_aquifers(Library &library, const Opm::AquiferConfig &all, Deck &deck)
{
    std::vector<DeckAquifer> aquifers;
    for (const auto &given : all.fetp()) {
        DeckAquifer &plain = aquifers.emplace_back(plain_aquifer(library, all, given));
        plain.volume = given.initial_watvolume;
        plain.productivity = given.prod_index;
    }
    for (const auto &given : all.ct()) {
        DeckAquifer &plain = aquifers.emplace_back(plain_aquifer(library, all, given));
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

void fill_segments(Library &library, const Opm::WellSegments &all, DeckWell &plain)
{
    using Drop = Opm::WellSegments::CompPressureDrop;
    std::vector<DeckSegment> segments;
    for (const auto &s : all) {
        int outlet = all.segmentNumberToIndex(s.outletSegment());
        segments.push_back({outlet, s.depth(),
                            outlet < 0 ? 0 : s.totalLength() - all[outlet].totalLength(),
                            s.internalDiameter(), s.roughness(), s.crossArea()});
    }
    plain.segments = keep(library, std::move(segments), &plain.segment_count);
    plain.losses = all.compPressureDrop() == Drop::HFA ? 2 : all.compPressureDrop() == Drop::HF_;
}

DeckWell plain_well(Library &library, const Opm::Well &well, size_t report)
{
    DeckWell plain{};
    plain.name = keep(library, well.name());
    plain.well = int(well.seqIndex());
    plain.report = int(report);
    plain.head[0] = well.getHeadI();
    plain.head[1] = well.getHeadJ();
    std::vector<DeckCompletion> completions;
    /* Peaceman's radius is no number in a cell that is tight along one axis. */
    for (const auto &c : well.getConnections())
        completions.push_back(
            {int64_t(c.global_index()), int(c.dir()) - 1, c.satTableId(), c.depth(), c.rw(),
             c.Kh() == 0 && std::isnan(c.CF()) ? 0 : c.CF(),
             c.state() == Opm::Connection::State::OPEN, int(c.sort_value()),
             well.isMultiSegment() ? well.getSegments().segmentNumberToIndex(c.segment()) : -1,
             c.complnum(), c.r0(), c.skinFactor(), c.ctfAssignedFromInput()});
    if (well.isMultiSegment())
        fill_segments(library, well.getSegments(), plain);
    plain.completions = keep(library, std::move(completions), &plain.completion_count);
    return plain;
}

void fill_schedule(Library &library, const Opm::Schedule &schedule, Deck &deck)
{
    std::vector<double> times;
    std::vector<DeckWell> versions;
    /* Reports share a well's object for as long as nothing about it changes. */
    std::vector<const Opm::Well *> before(schedule.numWells());
    for (size_t report = 0; report < schedule.size(); report++) {
        times.push_back(schedule.seconds(report));
        for (const auto &name : schedule.wellNames(report)) {
            const Opm::Well &well = schedule.getWell(name, report);
            if (std::exchange(before.at(well.seqIndex()), &well) != &well)
                versions.push_back(plain_well(library, well, report));
        }
    }
    deck.start = double(schedule.getStartTime());
    deck.well_count = int(before.size());
    deck.times = keep(library, std::move(times), &deck.time_count);
    deck.versions = keep(library, std::move(versions), &deck.version_count);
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
        for (const char *harmless :
             {"PARSE_RANDOM_SLASH", "PARSE_MISSING_DIMS_KEYWORD", "PARSE_LONG_KEYWORD",
              "PARSE_WGNAME_SPACE", "SUMMARY_*", "RPT_*", "RUNSPEC_*"})
            library.context.update(harmless, Reaction::IGNORE);
        Errors errors;
        Opm::Parser parser;
        parser.addParserKeyword(skipped_text());
        library.deck = std::make_unique<Opm::Deck>(parser.parseFile(path, library.context, errors));
        std::vector<DeckKeyword> keywords;
        for (const auto &keyword : *library.deck)
            keywords.push_back(plain_keyword(library, keyword));
        deck->keywords = keep(library, std::move(keywords), &deck->keyword_count);
        deck->units = keep(library, library.deck->getActiveUnitSystem().deck_name());
    });
}

const char *library_data(const Deck *deck, const DeckKeyword *keyword, double *values)
{
    return guarded(*deck->library, [&] {
        const Opm::DeckItem &item =
            (*deck->library->deck)[keyword - deck->keywords].getDataRecord().getDataItem();
        if (item.getType() == Opm::type_tag::integer)
            std::copy_n(item.getData<int>().begin(), keyword->size, values);
        else
            std::copy_n(item.getData<double>().begin(), keyword->size, values);
        for (int64_t i = 0; i < keyword->size; i++)
            if (item.defaultApplied(i))
                values[i] = NAN;
    });
}

const char *library_unit(const Deck *deck, const char *dimension, double *size)
{
    return guarded(*deck->library, [&] {
        const Opm::Deck &parsed = *deck->library->deck;
        *size = parsed.getActiveUnitSystem().parse(dimension).getSIScaling();
    });
}

const char *library_set_word(Deck *deck, const DeckKeyword *keyword, int record, int item,
                             const char *word)
{
    return guarded(*deck->library, [&] {
        emptied<std::string>(*deck, *keyword, record, item).push_back(std::string(word));
    });
}

const char *library_set_integer(Deck *deck, const DeckKeyword *keyword, int record, int item,
                                int number)
{
    return guarded(*deck->library, [&] {
        Opm::DeckItem &made = emptied<int>(*deck, *keyword, record, item);
        if (number == 0)
            made.push_backDefault(0);
        else
            made.push_back(number);
    });
}

const char *library_add_array(Deck *deck, const char *section, const char *name,
                              const double *values, int64_t count, bool whole)
{
    return guarded(*deck->library, [&] {
        const std::vector<Opm::Dimension> si{Opm::Dimension(1.0)};
        Opm::DeckItem item = whole ? Opm::DeckItem("data", 0) : Opm::DeckItem("data", 0.0, si, si);
        for (const double *value = values; value < values + count; value++)
            if (whole)
                item.push_back(std::fabs(*value) < 1e9 ? int(*value) : 0);
            else
                item.push_back(std::isnan(*value) ? 0.0 : *value);
        Opm::DeckRecord record;
        record.addItem(std::move(item));
        Opm::DeckKeyword keyword(Opm::KeywordLocation(), name);
        keyword.setDataKeyword();
        keyword.addRecord(std::move(record));
        deck->library->given.emplace(section, std::move(keyword));
    });
}

const char *library_build_grid(Deck *deck)
{
    return guarded(*deck->library, [&] {
        const auto &grid = deck->library->grid =
            std::make_unique<Opm::EclipseGrid>(deck_for_library(*deck));
        if (!std::equal(deck->n, deck->n + 3, grid->getNXYZ().begin()))
            throw std::invalid_argument("the grid has another size than DIMENS gives");
        deck->coord = grid->getCOORD().data();
        deck->zcorn = grid->getZCORN().data();
        deck->stored_active = grid->getACTNUM().data();
    });
}

const char *library_build_schedule(Deck *deck)
{
    Library &library = *deck->library;
    return guarded(library, [&] {
        const Opm::Deck input = deck_for_library(*deck);
        library.given.clear();
        const Opm::EclipseState state(input);
        fill_aquifers(library, state.aquifer(), *deck);
        Errors errors;
        const Opm::Schedule schedule(input, state, library.context,
                                     static_cast<Opm::ErrorGuard &>(errors),
                                     std::make_shared<Opm::Python>(Opm::Python::Enable::OFF));
        fill_schedule(library, schedule, *deck);
    });
}

const char *library_adopt(Deck *deck, void *memory)
{
    return guarded(*deck->library, [&] { deck->library->arrays.emplace_back(memory, free); });
}

void library_close(Deck *deck)
{
    delete deck->library;
    *deck = Deck{};
}
