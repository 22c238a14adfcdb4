// The drawing of `ecgz fit --svg`: a panel for each segment, with its fit and its parameters.
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "fit/fit_output.h"
#include "text.h"

// In pixels.
enum {
    MARGIN = 16,
    LEGEND_HEIGHT = 32,
    TITLE_HEIGHT = 26,
    PLOT_LEFT = 76,
    PLOT_WIDTH = 620,
    PLOT_HEIGHT = 170,
    PANEL_HEIGHT = TITLE_HEIGHT + PLOT_HEIGHT + 30,
    DISC_RADIUS = PLOT_HEIGHT / 2,
    DISC_ROOM = PLOT_HEIGHT + 2 * MARGIN,
    PLOT_RIGHT = PLOT_LEFT + PLOT_WIDTH,
    TEXT_HEIGHT = 12,
};

static const char STYLE[] =
    "text{font:12px sans-serif;fill:#333}.title{font-weight:bold}.end{text-anchor:end}"
    "polyline,path,rect,circle{fill:none}.paper{fill:#fff}.frame{stroke:#ccc}"
    ".samples{stroke:#777;stroke-width:1}.fit{stroke:#0b62c4;stroke-width:1.6}"
    ".mark{stroke:#d1480b;stroke-width:1.6}.pole{fill:#d1480b}";

// Bytes that are not UTF-8 are read as Latin-1. XML has no place for most control characters.
static void put_xml(FILE *out, const char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = decode_utf8(text, &code);
        if (length == 0) {
            code = (unsigned char)*text;
            length = 1;
        }
        if (code < ' ' || code == 0xfffe || code == 0xffff)
            fputc('?', out);
        else if (code > '~' || strchr("<>&", (int)code))
            fprintf(out, "&#%" PRIu32 ";", code);
        else
            fputc((int)code, out);
        text += length;
    }
}

typedef struct {
    FILE *out;
    const fit_row *row;
    double low;
    double high;
} plot;

static double sample_at(const ecgz_segment *segment, size_t i)
{
    return segment->samples[i];
}

// With the line between the ends put back.
static double fit_at(const ecgz_segment *segment, size_t i)
{
    return segment->samples[i] - segment->fit->residual[i];
}

static plot plot_of(FILE *out, const fit_row *row)
{
    plot result = {out, row, INFINITY, -INFINITY};
    for (size_t i = 0; i < row->segment->count; i++) {
        result.low = fmin(result.low, fmin(sample_at(row->segment, i), fit_at(row->segment, i)));
        result.high = fmax(result.high, fmax(sample_at(row->segment, i), fit_at(row->segment, i)));
    }
    return result;
}

static double x_of(const plot *view, double sample)
{
    return PLOT_LEFT + PLOT_WIDTH * sample / fmax((double)view->row->segment->count - 1, 1);
}

static double y_of(const plot *view, double value)
{
    double range = view->high - view->low;
    return PLOT_HEIGHT * (range > 0 ? (view->high - value) / range : 0.5);
}

static void put_trace(const plot *view, const char *style,
                      double (*value_at)(const ecgz_segment *, size_t))
{
    const ecgz_segment *segment = view->row->segment;
    fprintf(view->out, "<polyline class='%s' points='", style);
    for (size_t i = 0; i < segment->count; i++)
        fprintf(view->out, "%.1f,%.1f ", x_of(view, (double)i), y_of(view, value_at(segment, i)));
    fputs("'/>\n", view->out);
}

static void put_time(const plot *view, const char *style, size_t sample)
{
    const fit_row *row = view->row;
    uint64_t place = row->segment->first + sample;
    fprintf(view->out, "<text class='%s' x='%.0f' y='%d'>", style, x_of(view, (double)sample),
            PLOT_HEIGHT + MARGIN);
    if (row->signal->rate > 0)
        fprintf(view->out, "%.3f s</text>\n", fit_row_seconds(row, place));
    else
        fprintf(view->out, "%" PRIu64 "</text>\n", row->origin + place);
}

static void put_level(const plot *view, double value, int y)
{
    const ecgz_signal *signal = view->row->signal;
    fprintf(view->out, "<text class='end' x='%d' y='%d'>%s ", PLOT_LEFT - 4, y,
            format_figure(value).text);
    put_xml(view->out, signal->gain != 0 ? signal->units : "");
    fputs("</text>\n", view->out);
}

static void put_frame(const plot *view)
{
    const fit_row *row = view->row;
    fprintf(view->out, "<text class='title' x='%d' y='-8'>", PLOT_LEFT);
    put_xml(view->out, row->signal->label);
    fprintf(view->out, ", %s %zu: %s (%s), PRDN %s%%</text>\n",
            row->segment->beat == ECGZ_UNKNOWN ? "window" : "beat", row->number,
            ecgz_system_name(row->system), row->segment->fit->order,
            format_figure(row->segment->prdn).text);
    fprintf(view->out, "<rect class='frame' x='%d' width='%d' height='%d'/>\n", PLOT_LEFT,
            PLOT_WIDTH, PLOT_HEIGHT);
    put_level(view, view->high, TEXT_HEIGHT);
    put_level(view, view->low, PLOT_HEIGHT);
    put_time(view, "start", 0);
    put_time(view, "end", row->segment->count - 1);
}

static void put_mark(const plot *view, double sample)
{
    fprintf(view->out, "<path class='mark' d='M%.1f %dv-10'/>\n", x_of(view, sample), PLOT_HEIGHT);
}

// Each pole bears its multiplicity, and a mark on the plot shows where in time it acts.
static void put_poles(const plot *view)
{
    FILE *out = view->out;
    const ecgz_fit_result *fit = view->row->segment->fit;
    int centre = PLOT_RIGHT + MARGIN + DISC_RADIUS;
    fprintf(out, "<circle class='samples' cx='%d' cy='%d' r='%d'/>\n", centre, DISC_RADIUS,
            DISC_RADIUS);
    fprintf(out, "<path class='frame' d='M%d 0v%dM%d %dh%d'/>\n", centre, 2 * DISC_RADIUS,
            centre - DISC_RADIUS, DISC_RADIUS, 2 * DISC_RADIUS);
    const char *multiplicity = fit->order;
    for (size_t i = 0; i < fit->parameter_count; i += 2) {
        double x = centre + DISC_RADIUS * fit->parameters[i];
        double y = DISC_RADIUS * (1 - fit->parameters[i + 1]);
        int digits = (int)strcspn(multiplicity, ",");
        fprintf(out, "<circle class='pole' cx='%.1f' cy='%.1f' r='3.5'/>", x, y);
        fprintf(out, "<text x='%.1f' y='%.1f'>%.*s</text>\n", x + 5, y - 4, digits, multiplicity);
        multiplicity += digits + 1;
        double turns = atan2(fit->parameters[i + 1], fit->parameters[i]) / (2 * M_PI);
        put_mark(view, (turns - floor(turns)) * (double)(fit->sample_count - 1));
    }
}

static void put_parameters(const plot *view)
{
    const ecgz_fit_result *fit = view->row->segment->fit;
    if (view->row->system == ECGZ_SYSTEM_MT)
        put_poles(view);
    else if (view->row->system == ECGZ_SYSTEM_HERMITE)
        put_mark(view, fit->parameters[1]);
    else if (view->row->system == ECGZ_SYSTEM_BSPLINE)
        for (size_t i = 0; i < fit->parameter_count; i++)
            put_mark(view, fit->parameters[i]);
}

bool fit_drawing_start(fit_drawing *drawing)
{
    *drawing = (fit_drawing){0};
    drawing->panels = open_memstream(&drawing->text, &drawing->size);
    return drawing->panels != NULL;
}

void fit_drawing_add(fit_drawing *drawing, const fit_row *row)
{
    plot view = plot_of(drawing->panels, row);
    fprintf(view.out, "<g transform='translate(0 %zu)'>\n",
            LEGEND_HEIGHT + TITLE_HEIGHT + drawing->panel_count++ * PANEL_HEIGHT);
    put_frame(&view);
    put_trace(&view, "samples", sample_at);
    put_trace(&view, "fit", fit_at);
    put_parameters(&view);
    fputs("</g>\n", view.out);
}

static void put_legend(FILE *out)
{
    static const char *const entries[][2] = {
        {"samples", "samples"}, {"fit", "fit"}, {"mark", "poles, knots or centre"}};
    const int spacing = 110;
    for (int i = 0; i < (int)(sizeof entries / sizeof *entries); i++)
        fprintf(out, "<path class='%s' d='M%d 16h24'/><text x='%d' y='20'>%s</text>\n",
                entries[i][0], PLOT_LEFT + i * spacing, PLOT_LEFT + i * spacing + 30,
                entries[i][1]);
}

bool fit_drawing_finish(fit_drawing *drawing, FILE *out)
{
    bool whole = !ferror(drawing->panels);
    whole &= fclose(drawing->panels) == 0;
    if (whole) {
        int width = PLOT_RIGHT + DISC_ROOM;
        size_t height = LEGEND_HEIGHT + drawing->panel_count * PANEL_HEIGHT;
        fprintf(out,
                "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%zu' "
                "viewBox='0 0 %d %zu'>\n<style>%s</style>\n"
                "<rect class='paper' width='100%%' height='100%%'/>\n",
                width, height, width, height, STYLE);
        put_legend(out);
        fwrite(drawing->text, 1, drawing->size, out);
        fputs("</svg>\n", out);
    }
    free(drawing->text);
    return whole;
}
