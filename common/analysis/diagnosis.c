#include "analysis/diagnosis.h"

#include "analysis/scan.h"
#include "analysis/traffic.h"
#include "base/memory.h"
#include "lines/source.h"

#include <stdlib.h>

/* One line of a batch. */
typedef struct {
    double rate, time; /* of flight from end to end */
    int end[LINE_ENDS];
    int64_t length;
    const GlobalCell *cells;
    const float *times;
} Passage;

typedef struct {
    Diagnosis *diagnosis;
    double *scale; /* for each cell: first the sum of rate x time, then pore volume over that */
    Traffic traffic[LINE_ENDS];
    Conduit *conduits;
    int64_t conduit_count, conduit_capacity;
} Survey;

static void visit_batch(const Lines *lines, Survey *survey,
                        void (*visit)(Survey *survey, const Passage *line))
{
    for (int64_t i = 0; i < lines->count; i++) {
        Passage line = {.rate = lines->rate[i],
                        .end = {lines->inlet[i], lines->outlet[i]},
                        .length = lines->first[i + 1] - lines->first[i],
                        .cells = lines->cell + lines->first[i],
                        .times = lines->time + lines->first[i]};
        for (int64_t s = 0; s < line.length; s++)
            line.time += line.times[s];
        if (line.rate > 0)
            visit(survey, &line);
    }
}

static void visit_lines(const Input *input, Survey *survey,
                        void (*visit)(Survey *survey, const Passage *line))
{
    LineSource source = source_from_file(input, survey->diagnosis->model);
    Schedule schedule = schedule_by_length(&source);
    Lines lines = {0};
    for (int64_t round = 0; round < schedule.rounds; round++) {
        source_load(&source, &schedule, round, &lines);
        visit_batch(&lines, survey, visit);
    }
    free(schedule.cut);
    lines_free(&lines);
}

static void add_to_cells(Survey *survey, const Passage *line)
{
    double elapsed = 0;
    for (int64_t s = 0; s < line->length; s++) {
        GlobalCell cell = line->cells[s];
        double middle = elapsed + 0.5 * line->times[s];
        double to_end[LINE_ENDS] = {middle, line->time - middle};
        elapsed += line->times[s];
        survey->scale[cell] += line->rate * line->times[s];
        for (int end = 0; end < LINE_ENDS; end++)
            if (line->end[end] >= 0) {
                survey->diagnosis->time_of_flight[end][cell] += line->rate * to_end[end];
                traffic_add(&survey->traffic[end], cell, line->end[end], line->rate);
            }
    }
}

static void finish_cells(const Input *input, Survey *survey)
{
    Diagnosis *diagnosis = survey->diagnosis;
    const Grid *grid = &diagnosis->model->grid;
    for (Scan s = scan_cells(input, grid, "saturation", cell_box_of(grid)); scan_next(&s);) {
        GlobalCell cell = grid_index(grid, s.at);
        diagnosis->pore_volume += s.pore_volume;
        if (survey->scale[cell] > 0 && s.pore_volume == 0)
            fail("%s: a streamline crosses the inactive cell (%d, %d, %d)", input->name,
                 s.at[X] + 1, s.at[Y] + 1, s.at[Z] + 1);
        if (survey->scale[cell] > 0)
            survey->scale[cell] = s.pore_volume / survey->scale[cell];
        for (int end = 0; end < LINE_ENDS; end++) {
            double rate, *time = &diagnosis->time_of_flight[end][cell];
            diagnosis->region[end][cell] = traffic_leader(&survey->traffic[end], cell, &rate);
            *time = rate > 0 ? *time / rate : -1;
        }
    }
}

static void add_to_accounts(Survey *survey, const Passage *line)
{
    Diagnosis *diagnosis = survey->diagnosis;
    double scaled_time = 0;
    for (int64_t s = 0; s < line->length; s++)
        scaled_time += survey->scale[line->cells[s]] * line->times[s];
    double volume = line->rate * scaled_time;
    for (int end = 0; end < LINE_ENDS; end++)
        if (line->end[end] >= 0) {
            diagnosis->rate[end][line->end[end]] += line->rate;
            diagnosis->volume[end][line->end[end]] += volume;
        }
    if (line->end[INLET] < 0 || line->end[OUTLET] < 0)
        return;

    int64_t accounts = model_accounts(diagnosis->model);
    Pair *pair = &diagnosis->pairs[line->end[INLET] * accounts + line->end[OUTLET]];
    if (pair->rate == 0 || line->time < pair->shortest_time)
        pair->shortest_time = line->time;
    pair->rate += line->rate;
    pair->volume += volume;
    diagnosis->throughput += line->rate;
    diagnosis->connected_volume += volume;
    survey->conduits = reserve(survey->conduits, &survey->conduit_capacity,
                               survey->conduit_count + 1, sizeof(Conduit));
    survey->conduits[survey->conduit_count++] = (Conduit){line->rate, scaled_time};
}

Diagnosis diagnosis_of(const Input *input, const Model *model)
{
    if (lines_in(input) > 0 && input_scalar(input, "line_reach") != 0)
        fail("%s: the lines of transport = paper are short and carry no rates; trace them again "
             "from a state made with --set method.transport=conservative",
             input->name);
    int64_t cells = grid_cells(&model->grid), accounts = model_accounts(model);
    Diagnosis diagnosis = {.model = model, .pairs = allocate(accounts * accounts, sizeof(Pair))};
    Survey survey = {.diagnosis = &diagnosis, .scale = allocate(cells, sizeof(double))};
    for (int end = 0; end < LINE_ENDS; end++) {
        diagnosis.time_of_flight[end] = allocate(cells, sizeof(double));
        diagnosis.region[end] = allocate(cells, sizeof(double));
        diagnosis.rate[end] = allocate(accounts, sizeof(double));
        diagnosis.volume[end] = allocate(accounts, sizeof(double));
        survey.traffic[end] = traffic_create(cells);
    }

    visit_lines(input, &survey, add_to_cells);
    finish_cells(input, &survey);
    visit_lines(input, &survey, add_to_accounts);
    if (survey.conduit_count == 0)
        fail("%s: no streamline runs from an inlet to an outlet, so there is no flood to diagnose",
             input->name);
    diagnosis.capacity = capacity_of(survey.conduits, survey.conduit_count);

    for (int end = 0; end < LINE_ENDS; end++)
        traffic_free(&survey.traffic[end]);
    free(survey.conduits);
    free(survey.scale);
    return diagnosis;
}

void diagnosis_free(Diagnosis *diagnosis)
{
    for (int end = 0; end < LINE_ENDS; end++) {
        free(diagnosis->time_of_flight[end]);
        free(diagnosis->region[end]);
        free(diagnosis->rate[end]);
        free(diagnosis->volume[end]);
    }
    free(diagnosis->pairs);
    capacity_free(&diagnosis->capacity);
}
