/**
 * The review routes: what they take and what they answer. Times are milliseconds since 1970. A page's `next` is the
 * `after` of the page that follows, or null at the end; a filtered page can be short, or empty, before the end.
 *
 *     moderator
 *       GET    /v1/cases                  CaseQuery        CasePage
 *       GET    /v1/cases/summary                           QueueSummary
 *       POST   /v1/cases/claim            ClaimRequest     Claim, or 204
 *       POST   /v1/cases/decisions        BulkRequest      BulkAnswer
 *       POST   /v1/cases/decisions/preview  Selection      BulkPreview
 *       GET    /v1/cases/:id                               CaseDetail
 *       POST   /v1/cases/:id/claim        { leaseMs? }     Claim
 *       POST   /v1/cases/:id/renew        { lease }        Lease
 *       POST   /v1/cases/:id/release      { lease }        204
 *       POST   /v1/cases/:id/decision     DecisionRequest  DecisionAnswer
 *       POST   /v1/cases/:id/context      ContextCaseRequest  OpenedCase
 *       GET    /v1/incidents              IncidentQuery    IncidentPage
 *       GET    /v1/incidents/summary                       IncidentSummary
 *       POST   /v1/incidents/claim        IncidentClaimRequest  IncidentClaim, or 204
 *       GET    /v1/incidents/:id                           IncidentDetail
 *       POST   /v1/incidents/:id/claim, /renew, /release   as for a case
 *       POST   /v1/incidents/:id/decision IncidentDecision BulkAnswer
 *       GET    /v1/undo                                    PastDecisionList
 *       POST   /v1/undo                   { undo }         UndoAnswer
 *       GET    /v1/temporary-terms                         TemporaryTermList
 *       POST   /v1/temporary-terms        TemporaryTermRequest  TemporaryTerm
 *       POST   /v1/temporary-terms/preview  TemporaryTermRequest  TermPreview
 *       DELETE /v1/temporary-terms/:term                   204
 *       GET    /v1/figures                FiguresQuery     Figures
 *       GET    /v1/users/:user                             SenderRecord
 *       GET    /v1/sanctions              PageQuery        SanctionPage
 *       PUT    /v1/sanctions/:user        SanctionRequest  Sanction
 *       DELETE /v1/sanctions/:user        ?kind=           204
 *       GET    /v1/proposals                               ProposalList
 *       GET    /v1/terms                  TermQuery        TermList
 *       GET    /v1/audit                  AuditQuery       AuditPage
 *     server
 *       POST   /v1/reports                ReportRequest    OpenedCase
 *       POST   /v1/appeals                AppealRequest    OpenedCase
 *     ops
 *       POST   /v1/proposals/:id/accept                    AcceptedProposal
 *       DELETE /v1/proposals/:id                           204
 *       GET    /v1/audit/export           ExportQuery      JSON Lines or CSV
 *       DELETE /v1/users/:user                             Erasure
 *
 * An unknown case is 404 `not_found`. A wrong or lapsed lease, or a second decision, is 409 `conflict`.
 */
export * from './schemas/audit.ts';
export * from './schemas/bulk.ts';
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
export * from './schemas/figures.ts';
export * from './schemas/incidents.ts';
export * from './schemas/proposals.ts';
export * from './schemas/reports.ts';
export * from './schemas/sanctions.ts';
export * from './schemas/temporary-terms.ts';
