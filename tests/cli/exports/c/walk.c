/* Random walks through one monitor, M, for comparison with `irta monitor`. It is included once for each.
 *
 * It prints "step KEY TICK ACTION" for each action, and then "end KEY TICK STATUS DEADLINE". Ticks count from
 * the start of the walk, which is shortly before the timestamp wraps. */
#ifndef WALK
#include <stdio.h>
#include <stdlib.h>

#define JOIN(a, b) a##b
#define PASTE(a, b) JOIN(a, b)
#define ITS(name) PASTE(M, name)
#define WALK ITS(_walk)
#define CHECK(claim) ((claim) ? (void)0 : (void)(printf("broken %s\n", #claim), exit(1)))

static uint64_t seed = 1;

static unsigned below(unsigned count)
{
    seed = seed * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(seed >> 33) % count;
}
#endif

static void WALK(unsigned key, unsigned horizon)
{
    const unsigned unit = ITS(_TICKS_PER_UNIT);
    const ITS(_time) start = ITS(_TIME_MAX) - below(8 * unit);
    ITS(_monitor) m, trial;
    ITS(_time) last = 0;
    unsigned now = 0;
    ITS(_start)(&m, start);
    while (m.status == ITS(_HOLDS) && now < horizon) {
        const bool is_due = ITS(_deadline)(&m, &last);
        const unsigned slack = (unsigned)((last - m.now) & ITS(_TIME_MAX));
        /* Most walks should get far, so most steps are tried again until one is allowed. */
        unsigned tries = below(key % 4 == 0 ? 4 : 40) == 0 ? 1 : 60, then;
        ITS(_action) action;
        trial = m;
        CHECK(ITS(_advance)(&trial, is_due ? last : m.now + ITS(_MAX_GAP)) == ITS(_HOLDS));
        CHECK(!is_due || ITS(_advance)(&trial, last + 1) != ITS(_HOLDS));
        do {
            const unsigned whole = (now / unit + below(4)) * unit, kind = below(12);
            then = kind < 2 ? now : kind < 6 ? whole : kind < 11 ? now + below(3 * unit) : now + below(128);
            if (is_due && below(5) == 0) then = now + slack + below(2);
            then = then < now || then > now + 127 ? now : then > horizon ? horizon : then;
            action = (ITS(_action))below(ITS(_OTHER_ACTION) + (below(4) == 0 || ITS(_OTHER_ACTION) == 0 ? 1u : 0u));
            trial = m;
        } while (ITS(_step)(&trial, action, start + then) != ITS(_HOLDS) && --tries > 0);
        printf("step %u %u %s\n", key, then, ITS(_action_name)(action));
        m = trial;
        now = m.status == ITS(_MISSED_DEADLINE) ? now + slack + 1 : then;
        CHECK(m.status != ITS(_MISSED_DEADLINE) || (is_due && m.now == last));
    }
    printf("end %u %u %d ", key, now, (int)m.status);
    if (ITS(_deadline)(&m, &last)) printf("%u\n", now + (unsigned)((last - m.now) & ITS(_TIME_MAX)));
    else printf("none\n");
}
#undef M
