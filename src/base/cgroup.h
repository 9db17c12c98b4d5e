/* The limits that Slurm, systemd and containers put on a process's control group. */
#pragma once

/* In bytes: the least limit of this process's group and of those above it, in version 1 or 2, or
 * INFINITY. `root` is the folder that holds proc and sys; "" for the machine's own. */
double cgroup_memory_limit(const char *root);
