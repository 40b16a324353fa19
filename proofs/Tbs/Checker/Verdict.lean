import Tbs.Checker
import Tbs.Checker.Hints
import Tbs.Checker.Read

/-!
# From the files' numbers to a verdict

`Claim.of` scales decimals to whole numbers, and is trusted like the reading. A verdict of `holds`
carries its proof, so no other path through the program can give one.
-/

namespace Tbs.Checker

/-- What a result states, in whole numbers. -/
structure Claim where
  problem : Instance
  schedule : Schedule
  cost : Nat
  bound : Nat
  multipliers : List Rat
  /-- A cost of 1 in the user's units is this many. -/
  costScale : Nat

def Claim.Holds (claim : Claim) : Prop :=
  Feasible claim.problem claim.schedule ∧ Tbs.cost claim.problem claim.schedule = claim.cost ∧
    ∀ S, Feasible claim.problem S → claim.bound ≤ Tbs.cost claim.problem S

inductive Verdict where
  | holds (claim : Claim) (proof : claim.Holds)
  | refused (reason : String)
  | notCovered (reason : String)

/-- The least factor that makes all the values whole. -/
def commonScale (values : List Rat) : Nat := values.foldl (fun scale v => scale.lcm v.den) 1

def scaled (scale : Nat) (value : Rat) : Nat := (value * scale).ceil.toNat

/-- The vehicle never waits. A batch without a start starts as early as it can. -/
def backToBack (I : Instance) (route : List Nat) (batches : List (Option Nat × List Nat)) :
    Schedule :=
  let departures := (I.allJobs.map fun j => sumOver (before route j) I.roundTrip).toArray
  let departure j := departures.getD j 0
  let add := fun (free, placed) (start, jobs) =>
    let start := start.getD (jobs.foldl (fun s j => max s (departure j + I.transport j)) free)
    (start + I.batchTime, Batch.mk start jobs :: placed)
  { route, departure, batches := (batches.foldl add (0, [])).2.reverse }

def Claim.of (stated : StatedInstance) (result : StatedResult) : Except String Claim := do
  let timeScale := commonScale <| [stated.returnTime, stated.batchTime] ++
    stated.jobs.map (·.transport) ++ result.batches.filterMap (·.start)
  let weightScale := commonScale (stated.jobs.map (·.weight))
  let costScale := timeScale * weightScale
  let capacity_pos ←
    if h : 0 < stated.capacity then pure (PLift.up h) else throw "the capacity is 0"
  let problem : Instance :=
    { jobs := stated.jobs.map fun j => ⟨scaled timeScale j.transport, scaled weightScale j.weight⟩
      returnTime := scaled timeScale stated.returnTime
      batchTime := scaled timeScale stated.batchTime
      capacity := stated.capacity
      capacity_pos := capacity_pos.down }
  let index id := (stated.jobs.findIdx? (·.id == id)).getDM (throw s!"there is no job {id.quote}")
  let [route] := result.routes | throw "the schedule must have one route"
  let schedule := backToBack problem (← route.mapM index)
    (← result.batches.mapM fun b => return (b.start.map (scaled timeScale), ← b.jobs.mapM index))
  let cost := (result.cost.map (scaled costScale)).getD (Tbs.cost problem schedule)
  let isCost (value : Rat) := value * costScale == (cost : Nat)
  if !result.cost.all isCost then throw "the cost is not the schedule's"
  let optimal := result.status == some "optimal"
  if result.status.isSome && result.lowerBound.any (isCost · != optimal) then
    throw "the status must be optimal just when the bound is the cost"
  let exactCost : Rat := mkRat cost costScale
  if result.status == some "gap_reached" then
    let (some bound, some gap) := (result.lowerBound, result.gap)
      | throw "the status gap_reached needs lower_bound and options.gap"
    if gap * exactCost < exactCost - bound then throw "the bound is not within the gap"
  let statedBound := result.lowerBound <|> (if optimal then some exactCost else none)
  if let (some own, some promised) :=
      (result.boundOfCertificate, result.certifiedBound <|> statedBound) then
    if own < promised then throw "its certificate is for less than it claims"
  let bounds := [statedBound, result.certifiedBound, result.boundOfCertificate].reduceOption ++
    result.otherBounds
  return { problem, schedule, cost, costScale
           bound := (bounds.map (scaled costScale)).foldl max 0
           multipliers := result.multipliers.map (· * (costScale : Rat)) }

def StatedResult.claimsBound (result : StatedResult) : Bool :=
  result.status == some "optimal" || !result.otherBounds.isEmpty ||
    (result.lowerBound <|> result.certifiedBound <|> result.boundOfCertificate).isSome

def Claim.verdict (claim : Claim) : Verdict :=
  let I := claim.problem
  let hints := chooseHints I claim.multipliers
  if ¬Feasible I claim.schedule then .refused "the schedule is not feasible"
  else if Tbs.cost I claim.schedule ≠ claim.cost then .refused "the cost is not the schedule's"
  else if claim.cost < claim.bound then .refused "the bound is above the cost"
  else if h : check I claim.schedule claim.cost claim.bound hints then .holds claim (check_sound h)
  else if !(hints.method matches .smith) || I.batchTime = 0 then
    .refused "the search does not confirm the bound"
  else if claim.multipliers.isEmpty then
    .notCovered s!"over {mostPlainJobs} jobs need the multipliers of `tbs solve --certify`"
  else .notCovered s!"over {mostPlainJobs} jobs, with times too fine for a table"

def verdict (instances : List StatedInstance) (result : StatedResult) : Verdict :=
  match instances, instances.filter (some ·.name == result.name) with
  | [stated], _ | _, [stated] =>
    if result.name.any (· != stated.name) then .refused s!"the instance is {stated.name.quote}"
    else if !result.claimsBound then .refused "it claims no lower bound"
    else if stated.vehicles != 1 then .notCovered s!"{stated.vehicles} vehicles"
    else if stated.hasBatchCost then .notCovered "a batch cost"
    else match Claim.of stated result with
      | .ok claim => claim.verdict
      | .error reason => .refused reason
  | _, _ => .refused "it needs the name of exactly one instance"

end Tbs.Checker
