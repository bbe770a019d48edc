#pragma once
// The kernels' thresholds. Throughout, d is the derivative of z by the position in samples, so an
// error e in z is the same as moving the sample by e / |d| of its spacing. All the shortcuts together
// may move it by a thousandth, or 2⁻¹⁰.

#include <cstdint>

namespace mandelreel {

// Plain doubles, which round each step by 2⁻⁵³ or so.

/// They serve a whole view while samples are at least 2 to this power apart, which leaves 19 bits to spare.
constexpr double log_least_plain_spacing = -33;
/// In a deeper view, samples leave perturbation once offsets are this large, when no BLA reaches them.
constexpr double plain_offset = 0x1p-9;
/// Others of their batch go along if theirs are this large, so that the batch does not linger half empty.
constexpr double plain_offset_of_follower = plain_offset / 256;
/// They return if |d| ends a run of plain steps below this. It grows at most fourfold a step, so it
/// stayed above 2⁻⁴⁰, where a double still places a sample within 1/2000 of its spacing.
constexpr double plain_exit_d = 0x1p-26;
/// Rounding c makes the same error at every step, so an orbit that creeps adds it up. After a long run of
/// plain steps |d| must be at least this for each of them, which keeps their sum under 2⁻¹⁴ of a sample.
constexpr double plain_exit_d_per_step = 0x1p-39;
/// To leave, |d| must be so many times that, or samples would go back and forth.
constexpr double plain_entry_margin = 16;

// Perturbation.

/// Offsets below 2 to this power are held rescaled, which leaves room for a step to shrink them.
constexpr double log_rescale_below = -400;
/// Unscaled offsets below this are about to underflow when they are squared.
constexpr double least_unscaled_offset = 0x1p-450;
/// A reference nearer to 0 than this shrinks offsets so much in one step that they may need rescaling.
constexpr double least_walked_reference = 0x1p-40;
/// While the terms that a BLA drops add up to less than 2 to this power, no offset comes near cancelling its reference.
constexpr double log_free_walk_share = -3;
/// Nor can one underflow, if it starts and ends above 2 to this power.
constexpr double log_least_free_offset = -150;
/// A sample rebases along with its batch if that makes its offset at most so many times as large,
constexpr double rebase_along_growth = 16;
/// and leaves |z| / |d| below this, so that rounding z moves it by 2⁻²⁹ at most.
constexpr double rebase_along_samples = 0x1p24;
/// A sample exactly on the reference would have no size by which to scale its derivative. It is
/// moved by this share of its spacing.
constexpr double off_reference = 0x1p-26;
/// Stands for log2 of 0.
constexpr double log_of_nothing = -1e18;

// Bilinear approximation.

/// Bounds how far all the BLAs that a sample takes may move it. Those of the series that it starts from have as much
/// again. Errors are overestimated and seldom point the same way, so their real sum is several times smaller.
constexpr double bla_budget = 0x1p-10;
/// log2 of what the first BLA may use.
constexpr double log_first_bla_error = -13;
/// Later ones get less, by this power of the share that is left. The n-th then has about n^(−4/3) of the budget, which
/// never runs out and does not starve a long orbit.
constexpr double bla_budget_falloff = 4;
/// log2 of the greatest share of its result that a BLA may drop. It bounds the error in d.
constexpr double log_greatest_bla_share = -11;
/// The same for whole counts, which need a sample to be on the same side of the escape radius as its reference.
constexpr double log_greatest_counted_bla_share = -22;
/// Where a BLA is judged by itself, log2 of how far the dropped term of any one step may move a sample.
constexpr double log_bla_step_tolerance = -15;

// Series approximation.

/// Probes go on while their polynomial is right to this share of a sample's spacing on the rim.
constexpr double probe_tolerance = 0x1p-15;
/// A BLA allows for a probe's |z| / |d| being 2 to this power times what it would be with no zero of d nearby.
constexpr double log_probe_leverage = 16;
/// A sample is taken from a polynomial only if that moves it by less than this.
constexpr double series_tolerance = 0x1p-12;
/// The rounding of a polynomial's coefficients and sum, as a share of the largest offset.
constexpr double series_rounding = 0x1p-48;
/// The rounding of a whole value, which plain steps have put into the probes.
constexpr double plain_series_rounding = 0x1p-50;

/// A jump is taken only if that moves a sample by less than this. Its d grows from one to the next, so few add up.
constexpr double jump_tolerance = 0x1p-15;
/// Jumps need every sample's c to be within 2 to this power of the reference's, which is less than its rounding.
constexpr double log_greatest_jumping_offset = -56;

/// A bound on the error of a stripe average that is interpolated between probes. The average runs to about ±8.
constexpr double stripe_tolerance = 0.03;
/// A step whose |d| is smaller than a later one's by 2 to this power no longer counts for a trap.
constexpr double log_trap_memory = 9;

/// Folds leave orbits that stay chaotic within a small copy for ever, and never grow to size 1. They are dust once
/// |d / z|² is so many times what resolves elsewhere, which an orbit that only passes near 0 seldom reaches.
constexpr double resolving_margin_in_minibrots = 0x1p24;

/// How far a sample may be from the one that is turned about a nucleus to stand for it. It may be turned twice.
constexpr double symmetry_tolerance = 0x1p-13;

// Cycle detection.

/// After n steps, z has returned if it is within this / n of its earlier self,
constexpr double returned_z_share = 0x1p-10;
/// and d if it is within this / n.
constexpr double returned_d_share = 0x1p-5;
/// A real part further off than this share cannot have returned, which spares the full test.
constexpr double far_from_return = 2 * returned_z_share;
/// Beyond this d is about to overflow, and proves nothing.
constexpr double greatest_compared_d = 0x1p900;
/// The value that returns are sought against is renewed when the count has grown so many times, as in Brent's search.
constexpr double checkpoint_growth = 1.25;

/// A whole count ends at the first step beyond the escape radius. This much more of |z|² keeps a
/// reference that lies on that circle, as −2 does, from counting as escaped by rounding.
constexpr double escape_slack = 1e-6;

}  // namespace mandelreel
