//! Fits the default memory budget and threads to the caps on the process, so that a search gives up before it is killed.

use std::fs;
use std::num::NonZero;

/// `wanted` bytes, or fewer under `ulimit -v` or in a container. Only Linux tells of these caps.
pub(crate) fn affordable(wanted: usize) -> usize {
    within_caps(wanted, &read("/proc/self/limits"), &read("/sys/fs/cgroup/memory.max"))
}

/// Sets the threads of a search. The default is one for each core, or one in all under `ulimit -v`: each reserves
/// over 100 MiB of addresses, which the search's tables would lack.
pub(crate) fn use_threads(chosen: Option<usize>) {
    let threads = chosen.or_else(|| address_space(&read("/proc/self/limits")).map(|_| 1));
    irta_automata::set_threads(threads.and_then(NonZero::new));
}

/// Has large tables go back to the system when they are freed. Otherwise glibc raises that threshold to 32 MiB, and
/// each thread keeps what its last search used beside what the present ones do.
pub(crate) fn release_promptly() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const M_TRIM_THRESHOLD: i32 = -1;
        const M_MMAP_THRESHOLD: i32 = -3;
        // SAFETY: this is glibc's signature, and it only sets a number under the allocator's lock.
        unsafe extern "C" {
            safe fn mallopt(parameter: i32, value: i32) -> i32;
        }
        mallopt(M_TRIM_THRESHOLD, 4 << 20);
        mallopt(M_MMAP_THRESHOLD, 2 << 20);
    }
}

fn read(path: &str) -> String {
    fs::read_to_string(path).unwrap_or_default()
}

fn first_number(text: &str) -> Option<usize> {
    text.split_whitespace().next()?.parse().ok()
}

fn address_space(process_limits: &str) -> Option<usize> {
    first_number(process_limits.lines().find_map(|line| line.strip_prefix("Max address space"))?)
}

fn within_caps(wanted: usize, process_limits: &str, container_limit: &str) -> usize {
    // A growing table reserves twice what it uses, and the model needs room as well.
    let shares = [(address_space(process_limits), 3), (first_number(container_limit), 2)];
    shares.into_iter().filter_map(|(cap, share)| Some(cap? / share)).fold(wanted, usize::min)
}

#[cfg(test)]
mod tests {
    use super::within_caps;

    #[test]
    fn the_tightest_cap_counts() {
        let limits =
            |soft| format!("Max stack size  80  unlimited  bytes\nMax address space  {soft}  9000  bytes\n");
        assert_eq!(within_caps(500, "", ""), 500);
        assert_eq!(within_caps(500, &limits("unlimited"), "max\n"), 500);
        assert_eq!(within_caps(500, &limits("900"), "800\n"), 300);
        assert_eq!(within_caps(500, &limits("3000"), "800\n"), 400);
    }
}
