-- One Newton step on each piece that has a root. From t = 0 it nears the closest root, and never passes it.
SELECT
    * EXCLUDE (large_t, small_t, large_part, small_part),
    large_t - (ln(large_part + large_fixed) - speed_power * large_t + excess)
        / (n * large_part / (large_part + large_fixed) - speed_power) AS large_t,
    small_t - (ln(small_part + small_fixed) - speed_power * small_t + excess)
        / (n * small_part / (small_part + small_fixed) - speed_power) AS small_t
FROM (SELECT *, large_ratio * exp(n * large_t) AS large_part, small_ratio * exp(n * small_t) AS small_part FROM previous)
