# Solves in 16 shards as a Kubernetes Indexed Job.
#
# NOT YET RUN ON A CLUSTER. The commands in it are tested; the manifest is not.
#
# It needs a ReadWriteMany volume claim "knapsack" that holds the problem as
# problem.txt and the static "nogpu" build of the command as knapsack. When the
# job has completed, combine the results where the volume is mounted:
#
#   knapsack merge shard-*.json
apiVersion: batch/v1
kind: Job
metadata:
  name: knapsack
spec:
  completionMode: Indexed
  completions: 16 # the N of --shard below
  parallelism: 16
  backoffLimit: 64 # a pod that is evicted or killed is started again, and resumes
  podReplacementPolicy: Failed # so that two pods never share a checkpoint
  podFailurePolicy:
    rules:
      - action: FailJob # bad input or usage will not get better
        onExitCodes: {containerName: solve, operator: In, values: [1, 2]}
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: solve
          image: busybox:stable
          workingDir: /data
          command: [/data/knapsack]
          args:
            - solve
            - problem.txt
            - --algorithm=hybrid
            - --shard=$(SHARD)/16
            - --checkpoint=shard-$(SHARD).checkpoint
            - --output=shard-$(SHARD).json
          env:
            - name: SHARD
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          resources:
            limits: {cpu: "4", memory: 2Gi}
          volumeMounts:
            - {name: data, mountPath: /data}
      volumes:
        - name: data
          persistentVolumeClaim: {claimName: knapsack}
