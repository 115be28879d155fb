/**
 * The review routes: what they take and what they answer. Times are milliseconds since 1970. A page's `next` is the
 * `after` of the page that follows, or null at the end; a filtered page can be short, or empty, before the end.
 *
 *     moderator
 *       GET    /v1/cases                  CaseQuery        CasePage
 *       GET    /v1/cases/summary                           QueueSummary
 *       POST   /v1/cases/claim            ClaimRequest     Claim, or 204
 *       POST   /v1/cases/decisions        BulkRequest      { decided }
 *       GET    /v1/cases/:id                               CaseDetail
 *       POST   /v1/cases/:id/claim        { leaseMs? }     Claim
 *       POST   /v1/cases/:id/renew        { lease }        Lease
 *       POST   /v1/cases/:id/release      { lease }        204
 *       POST   /v1/cases/:id/decision     DecisionRequest  DecisionAnswer
 *       GET    /v1/users/:user                             SenderRecord
 *       GET    /v1/sanctions              PageQuery        SanctionPage
 *       PUT    /v1/sanctions/:user        SanctionRequest  Sanction
 *       DELETE /v1/sanctions/:user        ?kind=           204
 *       GET    /v1/proposals                               ProposalList
 *       GET    /v1/terms                  TermQuery        TermList
 *       GET    /v1/audit                  AuditQuery       AuditPage
 *     ops
 *       POST   /v1/proposals/:id/accept                    AcceptedProposal
 *       DELETE /v1/proposals/:id                           204
 *       GET    /v1/audit/export           ExportQuery      JSON Lines or CSV
 *       DELETE /v1/users/:user                             Erasure
 *
 * An unknown case is 404 `not_found`. A wrong or lapsed lease, or a second decision, is 409 `conflict`.
 */
export * from './schemas/audit.ts';
export * from './schemas/cases.ts';
export * from './schemas/decisions.ts';
export {
  DECISIONS,
  type Decision,
  idParams,
  MAX_NOTE_LENGTH,
  type PageQuery,
  pageQuerySchema,
  userParams,
} from './schemas/fields.ts';
export * from './schemas/proposals.ts';
export * from './schemas/sanctions.ts';
