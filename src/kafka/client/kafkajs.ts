// kafkajs's consumer resets offsets in silence, rewinds after an outage, hides the end of a partition and cannot read
// without a group. So we work one layer down, on its Cluster and Broker, and name every offset ourselves. This file
// holds all that we use beyond its published types, which is why package.json pins its version.
import { createRequire } from 'node:module';
import kafkajs, { type Broker, type Cluster, type KafkaConfig } from 'kafkajs';

const require = createRequire(import.meta.url);

export const { MemberAssignment, MemberMetadata } = kafkajs.AssignerProtocol;
export const { ConfigResourceTypes } = kafkajs;

export const errorOfCode: (code: number) => Error = require('kafkajs/src/protocol/error').createErrorFromCode;

/** Version 10 (Kafka 2.1) is the first that may carry zstd. It reads committed records only. */
export const fetchRequest: (request: Parameters<Broker['fetch']>[0]) => unknown =
  require('kafkajs/src/protocol/requests/fetch/v10/request');

const Encoder = require('kafkajs/src/protocol/encoder');
const ALL_REPLICAS = -1;

/** A Produce request (version 7, Kafka 2.1) for batches that are encoded already, by partition. */
export function produceExchange(topic: string, batches: [number, Buffer][], timeoutMs: number): Exchange<unknown> {
  const encode = (): unknown => {
    const request = new Encoder().writeString(null).writeInt16(ALL_REPLICAS).writeInt32(timeoutMs);
    request.writeInt32(1).writeString(topic).writeInt32(batches.length);
    for (const [partition, batch] of batches) request.writeInt32(partition).writeBytes(batch);
    return request;
  };
  return {
    request: { apiKey: 0, apiVersion: 7, apiName: 'Produce', encode },
    response: require('kafkajs/src/protocol/requests/produce/v7/response'),
  };
}

// As shipped, every connection sets a 1 ms timer again and again while nothing is queued.
const queue = require('kafkajs/src/network/requestQueue').prototype;
const scheduleCheck = queue.scheduleCheckPendingRequests;
queue.scheduleCheckPendingRequests = function (this: { pending: unknown[] }): void {
  if (this.pending.length > 0) scheduleCheck.call(this);
};

export interface Member {
  groupId: string;
  memberId: string;
}

interface Exchange<T> {
  request: unknown;
  response: { decode(bytes: Buffer): T; parse(decoded: T): T };
}

/** One broker of a cluster. */
export interface Node extends Broker {
  connectionPool: { send<T>(exchange: Exchange<T>): Promise<T> };
  createTopics(request: { topics: kafkajs.ITopicConfig[]; timeout: number }): Promise<unknown>;
  describeConfigs(request: { resources: kafkajs.ResourceConfigQuery[] }): Promise<kafkajs.DescribeConfigResponse>;
  findGroupCoordinator(request: { groupId: string; coordinatorType: 0 }): Promise<{ coordinator: { nodeId: number } }>;
  joinGroup(
    request: Member & { sessionTimeout: number; rebalanceTimeout: number; groupProtocols: kafkajs.GroupState[] },
  ): Promise<{ generationId: number; leaderId: string; memberId: string; members: kafkajs.GroupMember[] }>;
  syncGroup(
    request: Member & { generationId: number; groupAssignment: kafkajs.GroupMemberAssignment[] },
  ): Promise<{ memberAssignment: Buffer }>;
  heartbeat(request: Member & { groupGenerationId: number }): Promise<unknown>;
  leaveGroup(request: Member): Promise<unknown>;
}

export interface Nodes extends Cluster {
  findBroker(node: { nodeId: string }): Promise<Node>;
  findControllerBroker(): Promise<Node>;
}

/** A cluster that is not yet connected, and neither retries nor times out: `Link` does both. */
export function newCluster(config: KafkaConfig): Nodes {
  let cluster: Cluster | undefined;
  const client = { logLevel: kafkajs.logLevel.NOTHING, retry: { retries: 0 }, enforceRequestTimeout: false };
  // An assigner is the one place where kafkajs hands out its cluster. The consumer is never run.
  new kafkajs.Kafka({ ...config, ...client }).consumer({
    groupId: 'unused',
    allowAutoTopicCreation: false,
    metadataMaxAge: 30_000,
    partitionAssigners: [
      (parts) => {
        cluster = parts.cluster;
        return kafkajs.PartitionAssigners.roundRobin(parts);
      },
    ],
  });
  return cluster as Nodes;
}

/** Where Kafka's Java client would put a key among so many partitions. */
export function partitioner(count: number): (key: string) => number {
  const choose = kafkajs.Partitioners.DefaultPartitioner();
  const partitionMetadata = new Array(count).fill({ leader: 0 });
  // The hash takes many microseconds.
  const known = new Map<string, number>();
  return (key) => {
    let partition = known.get(key);
    if (partition === undefined) {
      if (known.size >= 200_000) known.clear();
      partition = choose({ topic: '', partitionMetadata, message: { key, value: null } });
      known.set(key, partition);
    }
    return partition;
  };
}
