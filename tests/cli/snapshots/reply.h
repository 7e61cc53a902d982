/* A monitor for the requirement Reply.
 * Written by `irta export --to c`: change the model, not this file.
 *
 *     Reply_monitor m;
 *     Reply_start(&m, now());
 *     status = Reply_step(&m, action, now());     whenever an action happens
 *     status = Reply_advance(&m, now());          from a timer, to notice silence
 *
 * C99 or C++11. There is no heap, floating point, recursion or global state.
 * Calls on one monitor must not overlap; separate monitors are independent.
 *
 * Timestamps count ticks modulo 2^Reply_TIME_BITS, and may wrap any number of times.
 * Each call takes the ticks since the previous call to be (now - previous) modulo that,
 * so calls must be at most Reply_MAX_GAP ticks apart, just under half the range.
 * A larger difference, which is also what a step back looks like, is Reply_BAD_TIME.
 * Whole turns of the counter between two calls cannot be seen. Uptime has no limit.
 */
#ifndef Reply_MONITOR_15DE0278
#define Reply_MONITOR_15DE0278

#include <stdbool.h>
#include <stdint.h>

/* Settings. Define them before the #include, and alike in every file that has it. */

/* The device's ticks in one time unit of the model: a whole number. */
#ifndef Reply_TICKS_PER_UNIT
#define Reply_TICKS_PER_UNIT 1
#endif

/* The width of the device's counter, from 8 to 64. Higher bits of a timestamp are ignored. */
#ifndef Reply_TIME_BITS
#define Reply_TIME_BITS 32
#endif

/* The width of the monitor's own clocks, 32 or 64. They must hold 5 time units. */
#ifndef Reply_CLOCK_BITS
#define Reply_CLOCK_BITS (Reply_TIME_BITS > 32 ? 64 : 32)
#endif

#if Reply_TIME_BITS < 8 || Reply_TIME_BITS > 64
#error "Reply_TIME_BITS must be from 8 to 64"
#elif Reply_TIME_BITS > 32
typedef uint64_t Reply_time;
#define Reply_TIME_MAX (UINT64_MAX >> (64 - (Reply_TIME_BITS)))
#else
typedef uint32_t Reply_time;
#define Reply_TIME_MAX (UINT32_MAX >> (32 - (Reply_TIME_BITS)))
#endif

#if Reply_CLOCK_BITS == 64
typedef int64_t Reply_ticks;
#define Reply_FOREVER_ INT64_MAX
#elif Reply_CLOCK_BITS == 32 && Reply_TIME_BITS <= 32
typedef int32_t Reply_ticks;
#define Reply_FOREVER_ INT32_MAX
#else
#error "Reply_CLOCK_BITS must be 32 or 64, and at least Reply_TIME_BITS"
#endif

/* The most ticks between two calls. */
#define Reply_MAX_GAP (Reply_TIME_MAX / 2)

/* So many time units, in ticks. */
#define Reply_UNITS(n) ((Reply_ticks)(n) * (Reply_ticks)(Reply_TICKS_PER_UNIT))

/* If the compiler refuses one of these, its name says why. */
typedef char Reply_TICKS_PER_UNIT_must_be_a_positive_integer
    [(Reply_TICKS_PER_UNIT) > 0 && (Reply_TICKS_PER_UNIT) % 1 == 0 ? 1 : -1];
typedef char Reply_times_do_not_fit_raise_CLOCK_BITS_or_lower_TICKS_PER_UNIT
    [(uint64_t)(Reply_TICKS_PER_UNIT) <= (uint64_t)(Reply_FOREVER_ - 2) / 5u ? 1 : -1];

/* Any status but Reply_HOLDS is final: every call returns it until the next Reply_start. */
typedef enum {
    Reply_HOLDS = 0,
    Reply_MISSED_DEADLINE,   /* a violation: more time passed than the requirement allows */
    Reply_UNEXPECTED_ACTION, /* a violation: the requirement does not allow the action then */
    Reply_OUT_OF_RANGE,      /* no verdict: a value or an index of the model left its range */
    Reply_BAD_TIME           /* no verdict: the timestamp went back, or too far ahead */
} Reply_status;

typedef enum {
    Reply_on_request,
    Reply_on_reply,
    Reply_OTHER_ACTION /* any other action, which only lets time pass; also the number of actions */
} Reply_action;

typedef enum {
    Reply_in_Idle,
    Reply_in_Waiting,
} Reply_location;

/* Indices of `clock`. */
enum {
    Reply_clock_x,
    Reply_CLOCKS
};

/* Read it as you like, but change it only through the functions. It may be copied. */
typedef struct {
    Reply_status status;
    Reply_time now; /* how far it has followed; after a missed deadline, that deadline */
    Reply_location location;
    Reply_ticks clock[Reply_CLOCKS]; /* each stops just above the largest bound on it */
    bool fault; /* the present step has gone out of range */
} Reply_monitor;

/* Starts or restarts the monitor. The model's time 0 is `now`. */
static inline Reply_status Reply_start(Reply_monitor *m, Reply_time now);

/* Lets time pass until `now`, when the action happens. */
static inline Reply_status Reply_step(Reply_monitor *m, Reply_action action, Reply_time now);

/* Lets time pass until `now`. */
static inline Reply_status Reply_advance(Reply_monitor *m, Reply_time now);

/* Gives the last timestamp that is in time if no action comes, so that a timer for the
 * tick after it notices silence at once. Returns false, and leaves `*last` alone, if the
 * monitor can wait Reply_MAX_GAP ticks or more, or if its status is not Reply_HOLDS. */
static inline bool Reply_deadline(const Reply_monitor *m, Reply_time *last);

/* The action's name in the model, in UTF-8; "" for Reply_OTHER_ACTION. */
static inline const char *Reply_action_name(Reply_action action);

/* ---- The implementation. Names that end in an underscore are private. ---- */

/* No test tells a larger value of a clock from this one. */
static const Reply_ticks Reply_ceiling_[Reply_CLOCKS] = {
    Reply_UNITS(5) + 1, /* x */
};

static inline void Reply_set_clock_(Reply_monitor *m, int32_t x, Reply_ticks value)
{
    m->clock[x] = value < Reply_ceiling_[x] ? value : Reply_ceiling_[x];
}

/* The ticks until a clock is at `last`. */
static inline Reply_ticks Reply_until_(Reply_monitor *m, int x, Reply_ticks last)
{
    return last - m->clock[x];
}

static inline Reply_ticks Reply_sooner_(Reply_ticks a, Reply_ticks b) { return a < b ? a : b; }

static inline bool Reply_invariant_(Reply_monitor *m, Reply_location location)
{
    switch ((int)location) {
    case Reply_in_Waiting:
        /* x <= 5 */
        return m->clock[Reply_clock_x] <= Reply_UNITS(5);
    default:
        break;
    }
    return true;
}

/* The ticks that the location lets pass. */
static inline Reply_ticks Reply_patience_(Reply_monitor *m, Reply_location location)
{
    Reply_ticks slack = Reply_FOREVER_;
    switch ((int)location) {
    case Reply_in_Waiting:
        slack = Reply_sooner_(slack, Reply_until_(m, Reply_clock_x, Reply_UNITS(5)));
        break;
    default:
        break;
    }
    return slack;
}

/* Whether an invariant rules the state out. One that goes out of range does not. */
static inline bool Reply_is_ruled_out_(Reply_monitor *m)
{
    return !Reply_invariant_(m, m->location) && !m->fault;
}

/* Ends a step, or takes it back if it leads to no state. */
static inline bool Reply_enter_(Reply_monitor *m, const Reply_monitor *before)
{
    if (m->fault || !Reply_is_ruled_out_(m)) return true;
    *m = *before;
    return false;
}

static inline bool Reply_take_request_(Reply_monitor *m)
{
    const Reply_monitor before = *m;
    switch ((int)m->location) {
    case Reply_in_Idle:
        /* Idle -> Waiting on request reset x */
        m->location = Reply_in_Waiting;
        Reply_set_clock_(m, Reply_clock_x, 0);
        if (Reply_enter_(m, &before)) return true;
        break;
    case Reply_in_Waiting:
        /* Waiting -> Waiting on request */
        return true;
    default:
        break;
    }
    return false;
}

static inline bool Reply_take_reply_(Reply_monitor *m)
{
    switch ((int)m->location) {
    case Reply_in_Waiting:
        /* Waiting -> Idle on reply when x > 0 */
        if (m->clock[Reply_clock_x] > 0) {
            m->location = Reply_in_Idle;
            return true;
        }
        break;
    default:
        break;
    }
    return false;
}

/* Takes the action, if it is allowed now. */
static inline bool Reply_act_(Reply_monitor *m, Reply_action action)
{
    switch ((int)action) {
    case Reply_on_request:
        return Reply_take_request_(m);
    case Reply_on_reply:
        return Reply_take_reply_(m);
    default:
        break;
    }
    return true;
}

/* The ticks that can pass without a step. */
static inline Reply_ticks Reply_slack_(Reply_monitor *m)
{
    return Reply_patience_(m, m->location);
}

/* Lets up to `gap` ticks pass without a step, and returns the rest. */
static inline Reply_ticks Reply_wait_(Reply_monitor *m, Reply_ticks gap)
{
    const Reply_ticks ticks = Reply_sooner_(gap, Reply_slack_(m));
    for (int x = 0; x < Reply_CLOCKS; x++) {
        m->clock[x] += Reply_sooner_(ticks, Reply_ceiling_[x] - m->clock[x]);
    }
    return gap - ticks;
}

/* Lets `*gap` ticks pass and then takes the action. Leaves in `*gap` what could not pass. */
static inline bool Reply_follow_(Reply_monitor *m, Reply_ticks *gap, Reply_action action)
{
    *gap = Reply_wait_(m, *gap);
    return *gap == 0 && Reply_act_(m, action);
}

static inline void Reply_initialise_(Reply_monitor *m)
{
    m->location = Reply_in_Idle;
    for (int i = 0; i < Reply_CLOCKS; i++) m->clock[i] = 0;
    m->fault = false;
}

static inline Reply_status Reply_start(Reply_monitor *m, Reply_time now)
{
    Reply_initialise_(m);
    m->now = now & Reply_TIME_MAX;
    m->status = Reply_is_ruled_out_(m) ? Reply_MISSED_DEADLINE : Reply_HOLDS;
    if (m->fault) m->status = Reply_OUT_OF_RANGE;
    return m->status;
}

static inline Reply_status Reply_step(Reply_monitor *m, Reply_action action, Reply_time now)
{
    const Reply_time elapsed = (now - m->now) & Reply_TIME_MAX;
    if (m->status != Reply_HOLDS) return m->status;
    if (elapsed > Reply_MAX_GAP) {
        m->status = Reply_BAD_TIME;
    } else {
        Reply_ticks gap = (Reply_ticks)elapsed;
        if (!Reply_follow_(m, &gap, action)) {
            m->status = gap > 0 ? Reply_MISSED_DEADLINE : Reply_UNEXPECTED_ACTION;
        }
        if (m->fault) m->status = Reply_OUT_OF_RANGE;
        m->now = (now - (Reply_time)gap) & Reply_TIME_MAX;
    }
    return m->status;
}

static inline Reply_status Reply_advance(Reply_monitor *m, Reply_time now)
{
    return Reply_step(m, Reply_OTHER_ACTION, now);
}

static inline bool Reply_deadline(const Reply_monitor *m, Reply_time *last)
{
    Reply_monitor ahead = *m;
    if (m->status != Reply_HOLDS || Reply_advance(&ahead, m->now + Reply_MAX_GAP) == Reply_HOLDS) return false;
    *last = ahead.now;
    return true;
}

static inline const char *Reply_action_name(Reply_action action)
{
    switch ((int)action) {
    case Reply_on_request:
        return "request";
    case Reply_on_reply:
        return "reply";
    default:
        break;
    }
    return "";
}

#endif
