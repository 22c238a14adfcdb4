#include "terminal.h"

#include <inttypes.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include <ecgz/error.h>

#include "text.h"

#define REDRAW_SECONDS 0.1
#define SECONDS_BEFORE_ESTIMATE 2.0

enum {
    BAR_WIDTH = 30,
    USUAL_COLUMNS = 80,
};

static struct {
    bool enabled, visible;
    const char *activity;
    double started, drawn;
} bar;

static bool is_quiet;
static atomic_int caught_signal;

void terminal_prepare(bool quiet)
{
    const char *terminal = getenv("TERM");
    is_quiet = quiet;
    bar.enabled = !quiet && isatty(STDERR_FILENO) && !(terminal && strcmp(terminal, "dumb") == 0);
}

__attribute__((format(printf, 2, 0))) static void put_message(const char *prefix,
                                                              const char *format, va_list arguments)
{
    char message[2 * ECGZ_MESSAGE_SIZE];
    vsnprintf(message, sizeof message, format, arguments);
    progress_clear();
    fflush(stdout);
    fputs(prefix, stderr);
    put_escaped(stderr, message);
    fputc('\n', stderr);
}

void complain(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    put_message("ecgz: ", format, arguments);
    va_end(arguments);
}

void put_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!is_quiet)
        put_message("ecgz: warning: ", format, arguments);
    va_end(arguments);
}

static double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

void progress_start(const char *activity)
{
    bar.activity = activity;
    bar.started = clock_seconds();
}

static int terminal_columns(void)
{
    struct winsize size;
    bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    return known ? size.ws_col : USUAL_COLUMNS;
}

static void describe_share(char *line, size_t size, double share, double seconds)
{
    char filling[BAR_WIDTH + 1] = "";
    memset(filling, '#', (size_t)(share * BAR_WIDTH));
    bool can_estimate = seconds > SECONDS_BEFORE_ESTIMATE && share > 0;
    snprintf(line, size, "%s [%-*s] %3d%%  %s%s", bar.activity, BAR_WIDTH, filling,
             (int)(100 * share),
             can_estimate ? format_time(ceil(seconds / share - seconds)).text : "",
             can_estimate ? " left" : "");
}

void progress_show(uint64_t done, uint64_t total)
{
    if (!bar.enabled || !bar.activity)
        return;
    double now = clock_seconds();
    if (bar.visible && now < bar.drawn + REDRAW_SECONDS)
        return;
    char line[2 * USUAL_COLUMNS];
    if (total > 0)
        describe_share(line, sizeof line, fmin((double)done / (double)total, 1), now - bar.started);
    else
        snprintf(line, sizeof line, "%s, %" PRIu64 " samples so far", bar.activity, done);
    // A line that wrapped could not be drawn over.
    fprintf(stderr, "\r%.*s\033[K", terminal_columns() - 1, line);
    fflush(stderr);
    bar.visible = true;
    bar.drawn = now;
}

void progress_clear(void)
{
    if (bar.visible) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
    }
    bar.visible = false;
}

static void note_signal(int number)
{
    caught_signal = number;
}

void catch_interrupts(void)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++) {
        // Every write to a closed pipe raises SIGPIPE anew, which is no sign of impatience.
        struct sigaction before, action = {.sa_handler = note_signal,
                                           .sa_flags = numbers[i] == SIGPIPE ? 0 : SA_RESETHAND};
        // nohup and shells ignore signals on purpose.
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    }
    // A limit on file size then fails a write, like a full disk.
    signal(SIGXFSZ, SIG_IGN);
}

bool interrupted(void)
{
    return caught_signal != 0;
}

void pass_on_interrupt(void)
{
    if (interrupted()) {
        signal(caught_signal, SIG_DFL);
        raise(caught_signal);
    }
}
