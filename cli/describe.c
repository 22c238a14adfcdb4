#include "describe.h"

#include <math.h>
#include <string.h>

#include "settings.h"
#include "text.h"

double bits_per_sample(const ecgz_info *info)
{
    return 8.0 * (double)info->byte_count / (double)info->sample_count;
}

void put_error_reached(FILE *out, const ecgz_info *info)
{
    if (info->lossless)
        fputs("lossless", out);
    else if (info->reached->max_error.value == ECGZ_UNSET)
        fputs("error not known", out);
    else if (info->reached->max_error.value == 0)
        fputs("every sample exact", out);
    else
        put_quality(out, info->reached);
}

const char *input_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

void put_paths_and_sizes(FILE *out, const ecgz_result *result)
{
    put_escaped(out, input_name(result->input));
    fputs(" -> ", out);
    put_escaped(out, strcmp(result->output, "-") == 0 ? "standard output" : result->output);
    if (takes_part())
        fputs(": a part in ", out);
    else
        fprintf(out, ": %s to ", format_size(result->input_bytes).text);
    fputs(format_size(result->output_bytes).text, out);
}

const char *signal_name(const ecgz_signal *signal, size_t index, short_text *scratch)
{
    *scratch = format_text("#%zu", index);
    return *signal->label ? signal->label : scratch->text;
}

static void json_amount(json_writer *json, const char *key, ecgz_amount amount)
{
    static const char *const units[] = {
        [ECGZ_UNIT_STEPS] = "steps", [ECGZ_UNIT_VOLTS] = "V", [ECGZ_UNIT_PHYSICAL] = "units"};
    if (amount.value == ECGZ_UNSET) {
        json_string(json, key, NULL);
        return;
    }
    json_open(json, key, '{');
    json_number(json, "value", amount.value);
    json_string(json, "unit", units[amount.unit]);
    json_close(json, '}');
}

static void json_quality(json_writer *json, const char *key, const ecgz_quality *quality)
{
    json_open(json, key, '{');
    json_number(json, "prdn", quality->prdn == ECGZ_UNSET ? NAN : quality->prdn);
    json_number(json, "prd", quality->prd == ECGZ_UNSET ? NAN : quality->prd);
    json_amount(json, "rms_error", quality->rms_error);
    json_amount(json, "max_error", quality->max_error);
    json_close(json, '}');
}

void json_info(json_writer *json, const ecgz_info *info)
{
    json_count(json, "archive_format", info->format);
    json_string(json, "method", ecgz_method_name(info->method));
    json_count(json, "level", info->level);
    json_bool(json, "lossless", info->lossless);
    json_quality(json, "targets", info->targets);
    json_quality(json, "reached", info->reached);
    json_count(json, "sample_count", info->sample_count);
    json_count(json, "block_count", info->block_count);
    json_number(json, "bits_per_sample", bits_per_sample(info));
    json_bool(json, "complete", info->complete);
    json_bool(json, "damaged", info->damaged);
}

void json_signal(json_writer *json, const ecgz_signal *signal)
{
    json_string(json, "label", signal->label);
    json_string(json, "units", signal->units);
    json_number(json, "rate", signal->rate > 0 ? signal->rate : NAN);
    json_number(json, "gain", signal->gain != 0 ? signal->gain : NAN);
    json_number(json, "baseline", signal->baseline);
}

void json_breakdown(json_writer *json, const ecgz_breakdown *breakdown)
{
    json_open(json, "parts", '{');
    for (size_t i = 0; i < breakdown->part_count; i++)
        json_number(json, breakdown->part_names[i], breakdown->part_bytes[i]);
    json_close(json, '}');
    json_count(json, "beat_count", breakdown->beat_count);
    json_count(json, "shape_count", breakdown->shape_count);
    json_count(json, "rational_shape_count", breakdown->rational_shape_count);
}
