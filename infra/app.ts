import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { EmailSubscription } from "aws-cdk-lib/aws-sns-subscriptions";
import { DEFAULT_DEPLOYMENT } from "../shared/cloud/contract.ts";
import { Hubsweep } from "./hubsweep.ts";

const app = new App();
const stack = new Stack(app, "Hubsweep", { description: "Sweeps of energy-system designs" });

// Schedules, buckets to read and limits go here: see docs/reference/construct.md.
const hubsweep = new Hubsweep(stack, "Hubsweep", { deploymentName: DEFAULT_DEPLOYMENT });

const email: string | undefined = app.node.tryGetContext("email");
if (email) hubsweep.topic.addSubscription(new EmailSubscription(email));

new CfnOutput(stack, "Bucket", { value: hubsweep.bucket.bucketName });
new CfnOutput(stack, "Topic", { value: hubsweep.topic.topicArn });
app.synth();
