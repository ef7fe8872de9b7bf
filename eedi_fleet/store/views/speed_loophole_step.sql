-- One Newton step. The function is convex and starts above zero, so t falls towards the highest root and never passes
-- it. Where the slope is no longer positive, or t is below the limit, there is no root to find and t becomes empty.
SELECT * EXCLUDE (t, scaling), CASE WHEN t >= lowest_t AND power_exponent * scaling / (scaling + fixed_share) > speed_power
    THEN greatest(lowest_t - 1, t - (ln(scaling + fixed_share) - speed_power * t - ln_target)
        / (power_exponent * scaling / (scaling + fixed_share) - speed_power))
END AS t
FROM (SELECT *, (1 - fixed_share) * exp(power_exponent * t) AS scaling FROM previous)
