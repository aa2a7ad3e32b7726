import { resourcesOf, synthesize } from "../support/stack.ts";

const at = (data, path) =>
  path
    .split(".")
    .slice(1)
    .reduce((value, key) => value?.[key], data);

/**
 * Follows the synthesized definition in this process, with no waiting between retries, for the runs that are too long
 * for moto. `invoke(step, event)` stands for Lambda. It counts each execution's events as Step Functions records them.
 */
export class Machine {
  executions = [];

  constructor(outdir, store, invoke) {
    const resources = resourcesOf(synthesize(outdir).template);
    const [{ DefinitionString, arn }] = resources.ofType("StepFunctions::StateMachine");
    Object.assign(this, { resources, store, invoke, arn, definition: JSON.parse(DefinitionString) });
  }

  /** Resolves once this execution, and all that it hands over to, have ended. */
  async run(name, input) {
    this.executions.push({ name, input });
    for (const execution of this.executions) {
      execution.events = 2;
      execution.last = await this.follow(this.definition, execution.input, execution);
    }
  }

  async follow({ StartAt, States }, input, execution) {
    for (let [name, data] = [StartAt, input]; ; ) {
      const state = States[name];
      let next = state.Next;
      execution.events += 2;
      if (state.Type === "Choice") {
        next = state.Choices.find((rule) => holds(rule, at(data, rule.Variable)))?.Next ?? state.Default;
      } else if (state.Type === "Map") {
        execution.events += 4;
        const items = JSON.parse(new TextDecoder().decode(this.store.objects.get(data.itemsKey)));
        for (const item of items) await this.follow(state.ItemProcessor, item, { events: 0 });
      } else if (state.Type === "Task") {
        const { output, error } = await this.retrying(state, data, execution);
        if (error) {
          const [{ Next, ResultPath }] = state.Catch;
          const fault = { Error: error.name, Cause: JSON.stringify({ errorMessage: error.message }) };
          [next, data] = [Next, ResultPath ? { ...data, fault } : fault];
        } else data = output;
      }
      if (!next) return name;
      name = next;
    }
  }

  async retrying(state, data, execution) {
    const attempts = new Map();
    for (;;) {
      execution.events += 3;
      try {
        return { output: await this.perform(state, data, execution) };
      } catch (error) {
        const names = [error.name, "States.TaskFailed", "States.ALL"];
        const retrier = state.Retry?.find(({ ErrorEquals }) => ErrorEquals.some((name) => names.includes(name)));
        attempts.set(retrier, (attempts.get(retrier) ?? 0) + 1);
        if (!retrier || attempts.get(retrier) > retrier.MaxAttempts) return { error };
      }
    }
  }

  async perform({ Resource, Parameters }, data, execution) {
    if (Resource.endsWith("sns:publish")) return data;
    if (Resource.endsWith("states:startExecution")) {
      this.executions.push({ name: at(data, Parameters["Name.$"]), input: at(data, Parameters["Input.$"]) });
      return {};
    }
    const { id } = this.resources.ofType("Lambda::Function").find(({ arn }) => arn === Parameters.FunctionName);
    const event = Parameters.Payload ? { executionArn: execution.name, input: data } : data;
    return this.invoke(/^Hubsweep(\w+)Step/.exec(id)[1], event);
  }
}

function holds(rule, value) {
  if ("IsPresent" in rule) return value !== undefined;
  if (value === undefined) throw new Error(`States.Runtime: there is no ${rule.Variable}`);
  return value === (rule.StringEquals ?? rule.BooleanEquals ?? rule.NumericEquals);
}
