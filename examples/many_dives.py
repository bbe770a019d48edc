"""A batch of short dives, each in another look. Writes dive-1.mp4 and so on."""

import mandelreel

for seed, look in enumerate(["ink", "neon", "chrome"], start=1):
    movie = mandelreel.Movie(mandelreel.dive("1e12", seed=seed, look=look, duration=8), size="360p")
    movie.render(f"dive-{seed}.mp4", progress=lambda now: print(f"\r{look}: {now.stage} {now.fraction:4.0%} ", end=""))
    print()
