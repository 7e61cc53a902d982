#include <inttypes.h>
#include <stdio.h>

#define Answered_TICKS_PER_UNIT 1000 /* the model counts ms, and the timer us */
#include "answered.h"

static Answered_monitor monitor;

/* These stand for the hardware: a 32-bit timer that is about to wrap, and its alarm. */
static uint32_t timer = UINT32_MAX - 24999, alarm_time;
static bool alarm_is_set;

static void check(Answered_status status)
{
    Answered_time last;
    if (status != Answered_HOLDS) printf("%10" PRIu32 "  violation\n", timer);
    alarm_is_set = Answered_deadline(&monitor, &last);
    if (alarm_is_set) alarm_time = last + 1;
}

static void observe(Answered_action action)
{
    printf("%10" PRIu32 "  %s\n", timer, Answered_action_name(action));
    check(Answered_step(&monitor, action, timer));
}

static void sleep_us(uint32_t ticks)
{
    while (ticks-- > 0) {
        timer++;
        if (alarm_is_set && timer == alarm_time) check(Answered_advance(&monitor, timer));
    }
}

int main(void)
{
    check(Answered_start(&monitor, timer));
    observe(Answered_on_poll);
    sleep_us(6500);
    observe(Answered_on_report);
    sleep_us(10000);
    observe(Answered_on_poll);
    sleep_us(50000); /* both conversions fail */
    return monitor.status == Answered_HOLDS ? 0 : 1;
}
