#include "eclipse/foreign/result_files.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/units.h"
#include "eclipse/restart_items.h"
#include "io/run_folder.h"
#include "notation/calendar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MOST_SEPARATE = 10000, SUFFIX_SIZE = 16 };

/* All zeros for a file that does not exist. */
static struct stat status_of(const char *stem, const char *suffix)
{
    char *path = format_text("%s%s", stem, suffix);
    struct stat status;
    if (stat(path, &status) != 0)
        status = (struct stat){0};
    free(path);
    return status;
}

bool result_file_exists(const char *stem, const char *suffix)
{
    return status_of(stem, suffix).st_nlink > 0;
}

static ResultArrays open_part(const char *stem, const char *suffix, int64_t from, int64_t to)
{
    ResultArrays arrays = {records_open(stem, suffix), .title = format_text("%s%s", stem, suffix)};
    for (int64_t place = from, next, allocated = 0; place < to; place = next) {
        if ((next = records_pass(&arrays.records, place, to)) > to)
            fail("%s: is cut short", arrays.title);
        arrays.places = reserve(arrays.places, &allocated, arrays.count + 1, sizeof(ArrayPlace));
        ArrayPlace *array = &arrays.places[arrays.count++];
        memcpy(array->name, arrays.records.name, sizeof array->name);
        array->place = place;
    }
    return arrays;
}

ResultArrays arrays_open(const char *stem, const char *suffix)
{
    return open_part(stem, suffix, 0, status_of(stem, suffix).st_size);
}

void arrays_close(ResultArrays *arrays)
{
    records_close(&arrays->records);
    free(arrays->places);
    free(arrays->title);
}

static const ArrayPlace *place_of(const ResultArrays *arrays, const char *name)
{
    for (int64_t i = 0; i < arrays->count; i++)
        if (strcmp(arrays->places[i].name, name) == 0)
            return &arrays->places[i];
    return NULL;
}

bool arrays_have(const ResultArrays *arrays, const char *name)
{
    return place_of(arrays, name);
}

const Records *arrays_load(ResultArrays *arrays, const char *name)
{
    const ArrayPlace *array = place_of(arrays, name);
    if (!array)
        fail("%s: has no %s", arrays->title, name);
    records_seek(&arrays->records, array->place);
    records_find(&arrays->records, NULL);
    return &arrays->records;
}

double *arrays_numbers(ResultArrays *arrays, const char *name, int64_t count, double unit)
{
    const Records *records = arrays_load(arrays, name);
    if (count < 0 || records->count < count)
        fail("%s: %s has %d values, and not %lld", arrays->title, name, records->count,
             (long long)count);
    double *numbers = allocate(count, sizeof *numbers);
    for (int i = 0; i < count; i++)
        numbers[i] = unit * records_number(records, i);
    return numbers;
}

static int whole_or_zero(const Records *records, int item)
{
    return item < records->count ? (int)clamp(records_number(records, item), 0, INT32_MAX) : 0;
}

int arrays_header(ResultArrays *arrays, int item)
{
    return whole_or_zero(arrays_load(arrays, "INTEHEAD"), item);
}

const DeckUnits *arrays_units(ResultArrays *arrays)
{
    const DeckUnits *units = deck_units_numbered(arrays_header(arrays, HEAD_UNITS));
    if (!units)
        fail("%s: INTEHEAD names no system of units", arrays->title);
    return units;
}

static double date_in_header(const Records *header)
{
    int year = whole_or_zero(header, HEAD_YEAR), month = whole_or_zero(header, HEAD_MONTH);
    double date = year < 1 || year > 9999 || month < 1 || month > 12
                      ? NAN
                      : date_of_month(12 * year + month - 1) +
                            SECONDS_IN_DAY * (whole_or_zero(header, HEAD_DAY) - 1) +
                            3600.0 * whole_or_zero(header, HEAD_HOUR) +
                            60.0 * whole_or_zero(header, HEAD_MINUTE) +
                            1e-6 * whole_or_zero(header, HEAD_MICROSECOND);
    if (month_of_date(round(date)) < 0)
        fail("%s: INTEHEAD has no date", header->path);
    return date;
}

static void add_report(Restarts *restarts, ReportPlace report)
{
    if (isnan(report.date))
        return;
    restarts->reports =
        reserve(restarts->reports, &restarts->allocated, restarts->count + 1, sizeof report);
    restarts->reports[restarts->count++] = report;
}

/* In a unified file each report starts with SEQNUM. A simulator that is still running, or was
 * killed, may have left the last one unfinished. */
static void add_reports_of(Restarts *restarts, const char *suffix, int number)
{
    Records records = records_open(restarts->stem, suffix);
    int64_t size = status_of(restarts->stem, suffix).st_size, place = 0;
    ReportPlace report = {number, .date = NAN};
    for (int64_t next; (next = records_pass(&records, place, size)) <= size; place = next) {
        bool starts = strcmp(records.name, "SEQNUM") == 0;
        if (starts || (isnan(report.date) && strcmp(records.name, "INTEHEAD") == 0)) {
            records_seek(&records, place);
            records_find(&records, NULL);
            if (starts) {
                add_report(restarts, report);
                report = (ReportPlace){whole_or_zero(&records, 0), NAN, .from = place};
            } else {
                report.date = date_in_header(&records);
            }
        }
        report.to = next;
    }
    if (place < size && strcmp(records.name, "SEQNUM") != 0)
        note("%s: warning: is cut short in report %d, which is left out", records.path,
             report.number);
    else
        add_report(restarts, report);
    records_close(&records);
}

static const char *separate_suffix(int number, char suffix[SUFFIX_SIZE])
{
    snprintf(suffix, SUFFIX_SIZE, ".X%04d", number);
    return suffix;
}

static char *stem_of(const char *name)
{
    static const char *const extensions[] = {".DATA", ".EGRID", ".INIT", ".UNRST", ".SMSPEC"};
    char *stem = format_text("%s", name);
    for (int i = 0; i < COUNT_OF(extensions); i++)
        if (has_extension(name, extensions[i]))
            *strrchr(stem, '.') = '\0';
    return stem;
}

Restarts restarts_find(const char *name)
{
    Restarts restarts = {.stem = stem_of(name)};
    const char *stem = restarts.stem;
    char suffix[SUFFIX_SIZE];
    struct stat unified = status_of(stem, ".UNRST");
    restarts.unified = unified.st_nlink > 0;
    for (int number = 0; number < MOST_SEPARATE && restarts.unified; number++)
        restarts.unified =
            status_of(stem, separate_suffix(number, suffix)).st_mtime <= unified.st_mtime;
    if (restarts.unified)
        add_reports_of(&restarts, ".UNRST", 0);
    for (int number = 0; number < MOST_SEPARATE && !restarts.unified; number++)
        if (result_file_exists(stem, separate_suffix(number, suffix)))
            add_reports_of(&restarts, suffix, number);
    if (restarts.count == 0 && result_file_exists(stem, ".FEGRID"))
        fail("%s.FEGRID: results in text cannot be read; run the deck without FMTOUT", stem);
    if (restarts.count == 0)
        fail("%s: there is no report in %s.UNRST, nor in files such as %s.X0001; RPTRST with "
             "BASIC=2 has the simulator write them",
             name, stem, stem);
    return restarts;
}

void restarts_free(Restarts *restarts)
{
    free(restarts->stem);
    free(restarts->reports);
}

/* NaN unless the text is a date, with or without a time of day. */
static double date_named(const char *text)
{
    double date;
    const char *rest = date_parse(text, &date);
    for (int unit = 3600; rest && unit > 0 && *rest == (unit == 3600 ? ' ' : ':'); unit /= 60) {
        char *end;
        date += (double)strtol(rest + 1, &end, 10) * unit;
        rest = end;
    }
    return rest && !*rest ? date : NAN;
}

const ReportPlace *restarts_at(const Restarts *restarts, const char *wanted, double start)
{
    double date = date_named(wanted), time = 0;
    if (isnan(date) && !units_parse_time(wanted, &time))
        fail_usage("--at needs a time such as '720 day' or a date such as 2021-07-01, not '%s'",
                   wanted);
    date = isnan(date) ? start + time : date;
    const ReportPlace *nearest = restarts->reports, *end = nearest + restarts->count;
    for (const ReportPlace *report = nearest; report < end; report++)
        nearest = fabs(report->date - date) <= fabs(nearest->date - date) ? report : nearest;
    if (fabs(nearest->date - date) <= 1) /* simulators drop parts of a second */
        return nearest;
    for (const ReportPlace *report = restarts->reports; report < end; report++) {
        char text[NUMBER_SIZE];
        date_text(report->date, text);
        note("report %d: %s, or %.10g day", report->number, text,
             (report->date - start) / SECONDS_IN_DAY);
    }
    fail("%s: has no report at '%s', only those above", restarts->stem, wanted);
}

ResultArrays restarts_open(const Restarts *restarts, const ReportPlace *report)
{
    char suffix[SUFFIX_SIZE], date[NUMBER_SIZE];
    ResultArrays arrays = open_part(
        restarts->stem, restarts->unified ? ".UNRST" : separate_suffix(report->number, suffix),
        report->from, report->to);
    date_text(report->date, date);
    free(arrays.title);
    arrays.title = format_text("%s: %s", arrays.records.path, date);
    return arrays;
}
